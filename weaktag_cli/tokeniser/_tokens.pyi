from collections.abc import Collection, Iterable, Mapping

ROLES: dict[str, int]
CONVENTIONS: tuple[str, ...]

class Cutter:
    def __init__(self, spellings: Mapping[str, Iterable[str]], conventions: Collection[str]) -> None: ...
