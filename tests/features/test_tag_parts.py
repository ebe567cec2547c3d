from itertools import product

import numpy as np

from weaktag_cli.features.tag_parts import MAX_TABLE_SIZE, history_layout, is_positional, outputs, part_values
from weaktag_cli.features.templates import WHOLE, HistoryTemplate
from weaktag_cli.tagset import UPOS, Tagset


def test_positions_count_characters():
    tags = Tagset(["NF1", "NM1", "AF2", "Z", "Z;"])
    assert part_values(tags, (1,)).tolist() == [0, 0, 1, 2, 2]
    assert part_values(tags, (1, 3)).tolist() == [0, 0, 1, 2, 2]
    assert part_values(tags, (3,)).tolist() == [0, 0, 1, 2, 2]
    assert part_values(tags, (2,)).tolist() == [0, 1, 0, 2, 3]


def test_positions_count_fields_where_tags_have_them():
    assert part_values(Tagset(["N;SG;NOM", "ADJ|PL|NOM", "N;SG;ACC", "ADV"]), (3,)).tolist() == [0, 0, 1, 2]


def test_each_value_of_each_part_is_an_output_of_its_own():
    assert outputs(Tagset(["NF", "NM", "AF"]), [WHOLE, (1,), (2,)]).tolist() == [
        [0, 3, 5],
        [1, 3, 6],
        [2, 4, 5],
    ]


def test_positional_tagsets_are_recognised():
    assert is_positional(Tagset(f"N{k:04}" for k in range(100)))
    assert not is_positional(Tagset("N" * k for k in range(1, 100)))
    assert not is_positional(UPOS)


def test_tags_share_a_history_weight_exactly_when_they_share_the_parts():
    tags = Tagset(["NF", "NM", "AF"])
    codes, starts = history_layout(tags, [HistoryTemplate((1,), WHOLE, (2,))])
    names = [*tags, "^^"]
    pairs = {
        (names[a][0], names[b], names[c][1], codes[0, 0, a] + codes[0, 1, b] + codes[0, 2, c])
        for a, b, c in product(range(4), range(4), range(3))
    }
    places = {place for *_, place in pairs}
    assert len(pairs) == len(places) == 3 * 4 * 2
    assert max(places) < starts[1]


def test_a_table_too_large_to_hold_is_hashed_evenly():
    codes, starts = history_layout(Tagset(map(str, range(1300))), [HistoryTemplate(WHOLE, WHOLE, WHOLE)])
    a, b, c = np.random.default_rng(0).integers(1300, size=(3, 10_000))
    assert starts.tolist() == [0, MAX_TABLE_SIZE]
    assert len(np.unique((codes[0, 0, a] + codes[0, 1, b] + codes[0, 2, c]) % MAX_TABLE_SIZE)) > 9900


def test_named_features_have_positions_of_their_own():
    tags = Tagset(["N|Gender=F|Number=S", "N|Number=S", "N|Number=P", "V|Gender=F"])
    assert part_values(tags, (2,)).tolist() == [0, 1, 1, 0]
    assert part_values(tags, (3,)).tolist() == [0, 0, 1, 2]
