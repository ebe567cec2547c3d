"""The state of a long perceptron run after its last whole pass."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import xxhash

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import DamagedModel, InputError, log
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.fileio import container
from weaktag_cli.methods.linear.perceptron_learner import PerceptronLearner
from weaktag_cli.methods.linear.setup import BestPass
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model


class Checkpoint:
    """It is resumed only by a run with the same inputs and settings, which then gives the same model."""

    def __init__(
        self, path: str, data: TrainingData, corpus: Corpus, index: FeatureIndex, settings: Mapping[str, Any]
    ) -> None:
        self.path = path
        files = [(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, data.auto)]
        lexicons = [sorted(found.entries.items()) for found in (data.dictionary, data.override) if found]
        digest = xxhash.xxh3_128(
            repr((settings, data.seed, data.column, data.lang, files, lexicons)).encode()
        )
        for text in filter(None, (corpus, data.dev)):
            digest.update(repr((text.vocab, text.tags, list(text.sets))).encode())
            for array in (text.words, text.offsets, text.candidates):
                digest.update(array.tobytes())
        digest.update(index.keys.tobytes())
        self._run = digest.hexdigest()

    def resume(self, learner: PerceptronLearner, best: BestPass | None, n_passes: int) -> int:
        """Restore the learner and the best model, and return how many passes they have had."""
        if not os.path.exists(self.path):
            return 0
        meta, arrays = container.load(self.path, container.CHECKPOINT)
        try:
            n_done = container.setting(meta, "passes", int)
            if meta.get("run") != self._run or not 0 < n_done <= n_passes:
                log.warning("%s is from a run with other inputs or settings; starting afresh", self.path)
                return 0
            learner.restore(arrays)
            if best:
                best.model = Model.from_bytes(arrays.checked("best", np.uint8).tobytes(), self.path)
                container.setting(best.model.settings, "dev_accuracy", float)
        except (DamagedModel, ValueError) as error:
            raise InputError(self.path, None, f"the checkpoint is damaged ({error}); delete it") from None
        log.info("resuming after pass %d, from %s", n_done, self.path)
        return n_done

    def save(self, learner: PerceptronLearner, best: BestPass | None, n_done: int) -> None:
        arrays = dict(learner.state())
        if best and best.model:
            arrays["best"] = np.frombuffer(best.model.to_bytes(), np.uint8)
        container.save(self.path, container.CHECKPOINT, {"run": self._run, "passes": n_done}, arrays)
