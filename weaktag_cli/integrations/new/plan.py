"""Ask every service what it has for a language, and choose enough of it."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from weaktag_cli.errors import InputError, WeaktagError
from weaktag_cli.integrations.fetch import ebible, ntrex, opus, treebank_list, unimorph, wiktionary
from weaktag_cli.integrations.fetch.offers import BITEXT, SOURCE_TREEBANK, TREEBANK, Making, Offer, table
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import base_language

PAIRS_OF_A_CORPUS = 15_000  # several kinds of text teach more than a lot of one
FEWEST_PAIRS = 100
LARGE_BYTES = 100_000_000

_ENOUGH_PAIRS = 40_000
_ENOUGH_WITHOUT_MINED = 5_000
_MOST_CORPORA = 8

_SERVICES: dict[str, Callable[[str, FetchSettings], list[Offer]]] = {
    "Wiktionary": wiktionary.offers,
    "UniMorph": unimorph.offers,
    "NTREX": ntrex.offers,
    "eBible": ebible.offers,
    "OPUS": opus.offers,
    "UD": treebank_list.offers,
    "UD English-EWT": treebank_list.source_offers,
}
_WITH_ENGLISH = ("NTREX", "eBible", "OPUS", "UD English-EWT")


@dataclass(frozen=True)
class Survey:
    offers: list[Offer]
    lacking: list[str]  # the services that have nothing
    failures: dict[str, str]  # service -> why it did not answer


def is_skipped(title: str, skip: Sequence[str]) -> bool:
    """A name is a source's title, or whole words of it: ``OPUS``, ``Tatoeba``, ``Irish-IDT``."""
    words = f" {title.replace('/', ' ').replace(',', '').lower()} "
    return any(f" {name.replace('/', ' ').lower()} " in words for name in skip)


def survey(lang: str, settings: FetchSettings, skip: Sequence[str], only_english: bool) -> Survey:
    """For a language without a code, only the English treebank is looked for."""
    impatient = replace(settings, retries=min(1, settings.retries), timeout=min(20, settings.timeout))

    def ask(service: str) -> list[Offer] | str:
        try:
            return _SERVICES[service](lang, impatient)
        except WeaktagError as error:
            return error.cause.partition("; run the same")[0] if isinstance(error, InputError) else str(error)

    services = [name for name in _SERVICES if base_language(lang) != "en" or name not in _WITH_ENGLISH]
    services = [
        name for name in services if name == "UD English-EWT" or not (only_english or is_skipped(name, skip))
    ]
    with ThreadPoolExecutor(len(_SERVICES)) as pool:
        answers = dict(zip(services, pool.map(ask, services), strict=True))
    offers = [offer for found in answers.values() if isinstance(found, list) for offer in found]
    return Survey(
        [offer for offer in offers if offer.role == SOURCE_TREEBANK or not is_skipped(offer.title, skip)],
        [name for name, found in answers.items() if not found],
        {name: found for name, found in answers.items() if isinstance(found, str)},
    )


@dataclass(frozen=True)
class Held:
    """What matters to the plan, of a source that the folder has."""

    title: str
    role: str
    amount: int
    making: Making


def choose(offers: Sequence[Offer], held: Sequence[Held]) -> list[Offer]:
    """What to add. People's translations come first, and a large download only if there is little else."""
    offers = [offer for offer in offers if all(_key(offer.title) != _key(item.title) for item in held)]
    chosen = [offer for offer in offers if offer.role not in (BITEXT, TREEBANK, SOURCE_TREEBANK)]
    bitexts: list[Offer | Held] = [item for item in held if item.role == BITEXT]
    ranked = sorted(
        (offer for offer in offers if offer.role == BITEXT and offer.making < Making.FRAGMENTS),
        key=lambda offer: (
            offer.making == Making.MINED,
            (offer.n_bytes or 0) > LARGE_BYTES,
            offer.making,
            offer.title.startswith("OPUS"),
            -min(offer.amount, PAIRS_OF_A_CORPUS) * offer.title.startswith("OPUS"),
            (offer.n_bytes or 0) * offer.title.startswith("OPUS"),
        ),
    )
    for offer in ranked:
        n_pairs = sum(min(item.amount, PAIRS_OF_A_CORPUS) for item in bitexts)
        is_costly = offer.making == Making.MINED or (offer.n_bytes or 0) > LARGE_BYTES
        is_repeat = offer.making == Making.BIBLE and any(
            item.making == Making.BIBLE and 2 * item.amount > min(offer.amount, PAIRS_OF_A_CORPUS)
            for item in bitexts
        )
        is_wanted = n_pairs < (_ENOUGH_WITHOUT_MINED if is_costly else _ENOUGH_PAIRS)
        if (
            is_wanted
            and not is_repeat
            and len(bitexts) < _MOST_CORPORA
            and not 0 < offer.amount < FEWEST_PAIRS
        ):
            bitexts.append(offer)
            chosen.append(offer)
    for role in TREEBANK, SOURCE_TREEBANK:
        if all(item.role != role for item in held):  # English serves the user's own bitexts too
            chosen += [offer for offer in offers if offer.role == role][:1]
    return chosen


def _key(title: str) -> str:
    return title.partition(",")[0]


def described(offers: Sequence[Offer]) -> str:
    def content(offer: Offer) -> str:
        if offer.role != BITEXT:
            return f"{offer.role}, {offer.amount:,} words" if offer.amount else offer.role
        share = f"{PAIRS_OF_A_CORPUS:,} of " if offer.amount > PAIRS_OF_A_CORPUS else ""
        return f"{share}{offer.amount:,} pairs, {offer.making}" if offer.amount else f"bitext, {offer.making}"

    rows = [[o.title, content(o), o.download_size(), o.licence.partition(";")[0]] for o in offers]
    return table([["Source", "Has", "Download", "Licence"], *rows])
