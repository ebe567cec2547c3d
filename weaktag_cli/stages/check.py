"""``check``: a model and a speaker's answers for a random sample in, an estimate of its accuracy out."""

from collections.abc import Sequence

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.evaluation.check import Estimate
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.questions import CHECK, Answer, Asked, check_upos_answers, corpus_of, read_asked
from weaktag_cli.methods.predict import predict
from weaktag_cli.model import Model, find_model
from weaktag_cli.stages.answer_files import CHECKED, answers_folder
from weaktag_cli.tagset import UPOS


def check(
    answers: AnyPath | None = None, *, model: Model | AnyPath | None = None, encoding: str | None = None
) -> Estimate:
    """Estimate a model's accuracy, as ``weaktag check`` does. The default answers are those of its page."""
    tagger = model if isinstance(model, Model) else Model.load(find_model(model))
    if tagger.column != "upos" or any(name not in UPOS for name in tagger.tags):
        raise UsageError(
            f"a check is in UPOS, and {tagger.path} has other tags; score it with `weaktag eval`"
        )
    if answers is None:
        answers = answers_folder(tagger.path) / CHECKED
        if not answers.exists():
            cause = "there is no check yet; make one with `weaktag annotate` or `weaktag suggest --check N`"
            raise InputError(answers, None, cause)
    sentences = [asked for asked in read_asked(answers, encoding) if asked.answers]
    for asked in sentences:
        if CHECK not in map(str.strip, asked.lines):
            cause = f"a sentence lacks `{CHECK}`, so this is no random sample; score it with `weaktag eval`"
            raise InputError(answers, None, cause)
        check_upos_answers(asked, answers)
    if not (estimate := Estimate.of(outcomes(tagger, sentences))):
        raise InputError(answers, None, "no word has been answered yet")
    if n_open := sum(not any(answer) for asked in sentences for answer in asked.answers.values()):
        log.warning("%d words have no answer and are left out; mark any hard ones Answer=Unsure", n_open)
    return estimate


def outcomes(model: Model, sentences: Sequence[Asked]) -> list[tuple[Answer, str]]:
    """Each answer, with the model's tag for its word."""
    corpus = corpus_of(asked.sentence for asked in sentences)
    tags = predict(model, corpus)
    return [
        (answer, model.tags.names[tags[first + word]])
        for first, asked in zip(corpus.offsets.tolist(), sentences, strict=False)
        for word, answer in asked.answers.items()
    ]
