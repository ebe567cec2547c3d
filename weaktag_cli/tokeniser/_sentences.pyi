from weaktag_cli.formats._block import Block
from weaktag_cli.tokeniser._tokens import Cutter

def scan_text(block: Block, data: bytes, cutter: Cutter, sentences: bool, final: bool = True) -> None: ...
