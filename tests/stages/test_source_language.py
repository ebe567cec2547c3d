"""Whether ``bootstrap``'s source is English: by its model, else by the option, else by its words."""

import pytest

from weaktag_cli import Model, UsageError, bootstrap
from weaktag_cli.stages.bootstrap import opinions


class Decided(Exception):
    pass


@pytest.mark.parametrize(
    ("in_model", "option", "side", "english"),
    [
        ("English", None, "es", True),  # as release 0.1.0 stored it
        ("de", "en", "en", False),
        (None, "eng", "es", True),
        (None, "Spanish", "en", False),
        (None, None, "en", True),
        ("mine", None, "en", True),
        (None, None, "es", False),
    ],
)
def test_the_order_of_precedence(
    in_model, option, side, english, sample_models, samples, tmp_path, monkeypatch
):
    def decide(name, source, links, places, english):
        raise Decided(english)

    monkeypatch.setattr(opinions.ProjectedTags, "of_links", decide)
    model = Model.load(sample_models("en"))
    model.lang = in_model
    model.save(tmp_path / "source.wtag")
    sides = {"source": samples / f"bitext.{side}", "target": samples / "bitext.es"}
    with pytest.raises(Decided, match=str(english)):
        bootstrap("es", source_model=tmp_path / "source.wtag", source_lang=option, jobs=1, **sides)


def test_the_option_needs_a_source(samples):
    with pytest.raises(UsageError, match="--source-lang needs --source"):
        bootstrap("es", gold=samples / "es-gold.conllu", source_lang="en")
