"""`/openapi.json`, put together from what each route says of itself."""

from typing import Any

from zhengzi_service.gateway import spec
from zhengzi_service.routes import MODULES


def document() -> dict[str, Any]:
    """Return the description of the API."""
    schemes = {
        "bearer": {"type": "http", "scheme": "bearer"},
        "key": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "zhengzi", "summary": "Chinese query correction", "version": "1"},
        # A key is needed only where the service has been given some.
        "security": [{}, *({name: []} for name in schemes)],
        "paths": {path: item for module in MODULES for path, item in module.PATHS.items()},
        "components": {"schemas": spec.SCHEMAS, "securitySchemes": schemes},
    }
