from weaktag_cli.corpus import Ids
from weaktag_cli.rawtext.ranking import Network

def learn(network: Network, windows: Ids, negatives: Ids, layer_rate: float, vector_rate: float) -> float: ...
