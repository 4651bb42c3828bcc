import json
import re
import tomllib

import pytest

from tests.deploy.files import DEPLOY, ROOT, load, run
from tests.deploy.program import assert_durable, settings_of

DOCKERFILE = (DEPLOY / "Dockerfile").read_text(encoding="utf-8")
IMAGE_ENVIRONMENT = dict(re.findall(r"(ZHENGZI_\w+)=(\S+)", DOCKERFILE))
SERVICES = load("compose.yaml")["services"]


def instruction(name):
    return json.loads(re.search(rf"^{name} (\[.*\])$", DOCKERFILE, re.MULTILINE)[1])


def test_hadolint_accepts_the_dockerfile():
    assert run("hadolint", DEPLOY / "Dockerfile") == ""


def test_the_image_serves_the_index_that_it_built_on_the_port_that_it_exposes():
    built = settings_of(instruction("RUN")[1:], {})
    served = settings_of(instruction("CMD"), IMAGE_ENVIRONMENT)
    assert (served.index, served.host) == (built.index, "0.0.0.0")
    assert f"COPY --from=build {built.index} {built.index}\n" in DOCKERFILE
    assert f"EXPOSE {served.port}\n" in DOCKERFILE
    assert f":{served.port}/healthz" in DOCKERFILE
    assert int(re.search(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[1]) > 0


def test_the_build_context_holds_all_that_the_package_needs():
    allowed = set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    needed = {project["project"]["readme"], *project["project"]["license-files"], "setup.py"}
    assert needed | set(project["tool"]["setuptools"]["packages"]["find"]["where"]) <= allowed
    assert [name for name in allowed if not (ROOT / name).exists()] == []
    assert instruction("ENTRYPOINT") == list(project["project"]["scripts"])


@pytest.mark.parametrize(("name", "setting"), [("gateway", "port"), ("worker", "metrics_port")])
def test_prometheus_scrapes_the_port_that_each_service_opens(name, setting):
    service = SERVICES[name]
    environment = {key: re.sub(r"\$\{.*?\}", "", v) for key, v in service["environment"].items()}
    settings = settings_of(service["command"], IMAGE_ENVIRONMENT | environment)
    port = getattr(settings, setting)
    jobs = {job["job_name"]: job for job in load("prometheus/prometheus.yml")["scrape_configs"]}
    [discovery] = jobs[f"zhengzi-{name}"]["dns_sd_configs"]
    assert (discovery["names"], discovery["port"]) == ([name], port)
    assert f":{port}" in str(service.get("ports") or service["healthcheck"])
    assert settings.redis_url.endswith("@redis:6379")


def test_mounted_files_exist_and_grafana_looks_where_they_are():
    volumes = [volume for service in SERVICES.values() for volume in service.get("volumes", [])]
    mounts = {v.split(":")[1]: DEPLOY / v.split(":")[0] for v in volumes if v.startswith("./")}
    assert all(path.is_dir() for path in mounts.values())
    [provider] = load("grafana/provisioning/dashboards/zhengzi.yaml")["providers"]
    assert (mounts[provider["options"]["path"]] / "zhengzi.json").is_file()


def test_redis_keeps_jobs(lab):
    assert assert_durable(lab, SERVICES["redis"]["command"][1:], "${REDIS_PASSWORD:?") > 0
