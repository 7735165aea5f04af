"""The model: what users build, and ask for analyses. `Model` gathers its methods from the files beside this one."""

from tmm._model.model import Model, read

__all__ = ["Model", "read"]
