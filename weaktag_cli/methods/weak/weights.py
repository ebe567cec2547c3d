"""The file of the evidence model's weights. ``make weights`` fits the package's own."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from weaktag_cli.errors import DamagedModel, InputError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.methods.weak.link_classes import CLASS_NAMES
from weaktag_cli.methods.weak.network import Inputs, Parameters, shapes

BUILT_IN = Path(__file__).with_name("evidence.weights")
SETTINGS = ("bitext", "dictionary")
"""There is an ensemble of networks for text with a translation, and one for text without."""

_OTHER_VERSION = "these weights are for another version of weaktag; fit them again with `make weights`"


@dataclass(frozen=True)
class Weights:
    ensembles: dict[str, list[Parameters]]  # by setting
    blocks: tuple[str, ...]  # [column] as in Inputs
    name: str = "<weights>"

    def networks(self, setting: str, inputs: Inputs) -> list[Parameters]:
        """The ensemble, if it fits these inputs."""
        for network in self.ensembles[setting]:
            wanted = shapes(len(inputs.blocks), inputs.n_kinds, network["b"].size)
            if (
                self.blocks != inputs.blocks
                or {name: array.shape for name, array in network.items()} != wanted
            ):
                raise InputError(self.name, None, _OTHER_VERSION)
        return self.ensembles[setting]

    def save(self, path: AnyPath) -> None:
        arrays = {
            f"{setting}.{name}": np.array([network[name] for network in networks], np.float16)
            for setting, networks in self.ensembles.items()
            for name in networks[0]
        }
        container.save(path, container.WEIGHTS, {"blocks": self.blocks, "classes": CLASS_NAMES}, arrays)

    @classmethod
    def load(cls, path: AnyPath) -> "Weights":
        meta, arrays = container.load(path, container.WEIGHTS)
        if meta.get("classes") != CLASS_NAMES:
            raise InputError(path, None, _OTHER_VERSION)
        try:
            ensembles = {name: _ensemble(arrays, name) for name in SETTINGS}
            return cls(ensembles, tuple(container.setting(meta, "blocks", list)), str(path))
        except DamagedModel as error:
            raise InputError(path, None, f"the weights are damaged: {error}") from None


def _ensemble(arrays: container.Arrays, setting: str) -> list[Parameters]:
    n_networks = len(arrays.checked(f"{setting}.d", np.float16, (None, 1)))
    if not n_networks:
        raise DamagedModel(f"there is no network for a {setting}")
    stacks = {
        name: arrays.checked(f"{setting}.{name}", np.float16, (n_networks, *[None] * len(shape)))
        for name, shape in shapes(0, 0, 0).items()
    }
    return [{name: stack[k].astype(np.float32) for name, stack in stacks.items()} for k in range(n_networks)]


@cache
def built_in_weights() -> Weights:
    return Weights.load(BUILT_IN)
