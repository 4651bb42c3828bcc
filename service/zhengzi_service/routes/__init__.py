"""The routes. Each module has `routes`, and `PATHS` to describe them in OpenAPI."""

from zhengzi_service.routes import batch, correct, dictionary, jobs, neighbors, page, status

MODULES = (correct, batch, jobs, neighbors, dictionary, status, page)
