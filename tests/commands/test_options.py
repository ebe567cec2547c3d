"""An option means the same in every command that has it."""

import pytest
from typer.main import get_command

from weaktag_cli import Tagger, train_model
from weaktag_cli.cli import build_app


@pytest.mark.parametrize("command", ["align", "bootstrap", "embed", "project", "tag", "train"])
def test_splits_may_be_repeated(command):
    parameters = get_command(build_app([command])).commands[command].params
    assert [parameter.multiple for parameter in parameters if "--splits" in parameter.opts] == [True]


def test_a_model_keeps_the_splits_of_every_file(samples, tmp_path):
    (tmp_path / "one").write_text("gonna\tgon na\n")
    (tmp_path / "two").write_text("lemme\tlem me\n")
    splits = [tmp_path / "one", tmp_path / "two"]
    model = train_model(samples / "en-dev.conllu", method="perceptron", splits=splits, iterations=1)
    [sentence] = Tagger(model).tag_text("gonna lemme")
    assert [token.word for token in sentence] == ["gon", "na", "lem", "me"]
