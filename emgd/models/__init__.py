"""Models that are downloaded on request, and the processes that run them. docs/models.md explains them."""

from emgd.models.helper import Helper, serve
from emgd.models.model import Model, ModelFile, hub_url
from emgd.models.store import install, installed, installed_models, remove

__all__ = [
    "Helper",
    "Model",
    "ModelFile",
    "hub_url",
    "install",
    "installed",
    "installed_models",
    "remove",
    "serve",
]
