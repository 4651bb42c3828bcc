"""`zhengzi worker`: the correcting part of a cluster."""

import argparse
import contextlib

from zhengzi_index.errors import InputError, ZhengziError
from zhengzi_service.settings import WORKER, Settings, Subparsers, add_flags


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "worker",
        help="run one worker",
        description="Run one worker, which uses one core. Have it restarted when it exits.",
    )
    add_flags(parser, "host", "metrics_port", *WORKER)
    # The file through which `zhengzi serve` reads its own workers' metrics.
    parser.add_argument("--report-to", help=argparse.SUPPRESS)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Work until stopped."""
    import asyncio
    import faulthandler
    import signal

    import prometheus_client

    from zhengzi_index.ready import ready_index
    from zhengzi_service import logs
    from zhengzi_service.running import run_until_signalled
    from zhengzi_worker.metrics import WorkerMetrics
    from zhengzi_worker.worker import Worker, WorkerSettings

    settings = Settings.of(args)
    if not settings.redis_url:
        raise InputError("a worker needs --redis-url or ZHENGZI_REDIS_URL; or run `zhengzi serve`")
    logs.configure(settings)
    # A crash or a hang leaves its place in the log.
    faulthandler.enable()
    faulthandler.register(signal.SIGALRM, chain=True)
    own = WorkerSettings(
        ready_index(args.index),
        settings.redis_url,
        settings.store_url or settings.redis_url,
        settings.store_cache_mb << 20,
        settings.cache_size,
        settings.hang_seconds,
    )
    metrics = WorkerMetrics()
    if settings.metrics_port:
        try:
            prometheus_client.start_http_server(
                settings.metrics_port, settings.host, metrics.registry
            )
        except OSError as error:
            raise ZhengziError(
                f"cannot serve metrics on port {settings.metrics_port}: {error}"
            ) from None

    def report() -> None:
        if args.report_to:
            with contextlib.suppress(OSError):
                prometheus_client.write_to_textfile(args.report_to, metrics.registry)

    async def main(stop: asyncio.Event) -> None:
        await Worker(own, metrics, report, stop).run()

    run_until_signalled(main)
