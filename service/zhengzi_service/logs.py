"""Logs as text or JSON lines. No record holds a query or a secret."""

import contextvars
import datetime
import json
import logging
import traceback

from zhengzi_service.settings import Settings

REQUEST_ID = contextvars.ContextVar("request_id", default="")


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        fields = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        extra = dict(getattr(record, "fields", {}))
        if request_id := REQUEST_ID.get():
            extra["request_id"] = request_id
        trace = ""
        if record.exc_info and record.exc_info[0]:
            # An exception's own message may quote a query, so only its kind and place are kept.
            kind, _, stack = record.exc_info
            trace = "".join(traceback.format_tb(stack)) + kind.__name__
        if self._as_json:
            return json.dumps(fields | extra | ({"exception": trace} if trace else {}))
        details = "".join(f" {name}={value}" for name, value in extra.items())
        line = "{time} {level} [{pid}] {message}".format_map(fields) + details
        return f"{line}\n{trace}" if trace else line


def configure(settings: Settings) -> None:
    """Send the service's records to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(settings.log_format == "json"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    for package in ("zhengzi_service", "zhengzi_worker"):
        logging.getLogger(package).setLevel(settings.log_level.upper())
