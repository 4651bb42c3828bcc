import pytest

from zhengzi_index.characters import shape
from zhengzi_index.characters.shape import Cangjie
from zhengzi_index.characters.table import CharacterTable

JIN = Cangjie("across", ("NOM", "KS"))  # 劲
JING = Cangjie("across", ("NOM", "MBO"))  # 颈


@pytest.fixture(scope="module")
def table(index_path):
    return CharacterTable.load(index_path)


def test_sc1_and_sc2_on_the_cases_of_liu_et_al():
    same_layout = Cangjie("across", ("MBO", "KS"))
    other_layout = Cangjie("down", ("MBO", "KS"))
    other_place = Cangjie("three", ("A", "M", "KS"))
    assert [shape.sc1(JIN, other) for other in (same_layout, other_place)] == [2, 2]
    assert [shape.sc2(JIN, o) for o in (same_layout, other_layout, other_place)] == [4, 3, 2]


def test_sc3_sees_keys_that_are_split_between_parts():
    split = Cangjie("three", ("HO", "NO", "M"))  # 径
    assert shape.sc2(JING, split) == 0
    assert shape.sc3(JING, split) == pytest.approx(10 * 6 / 11 + 5 * 6 / 11)


def test_sc3_tells_a_substring_from_a_subsequence():
    a, b = Cangjie("", ("ABC",)), Cangjie("", ("AXC",))
    assert shape.sc3(a, b) == pytest.approx(10 * 2 / 6 + 5 * 4 / 6)


def test_extended_codes_restore_the_keys_that_cangjie_drops(table):
    assert table["情"].cangjie == Cangjie("a", ("P", "QMB"))
    assert table["腦"].cangjie.parts[1] == table["惱"].cangjie.parts[1]
    assert len(table["腦"].cangjie.keys) > 5


def test_jaccard_on_the_example_of_lee_et_al(table):
    assert shape.jaccard(set("月巛丿囗乂"), set("忄巛丿囗乂")) == 4 / 6
    assert shape.jaccard(table["腦"].tree.leaves(), table["惱"].tree.leaves()) > 0.5


def test_trees_give_credit_for_like_components(table):
    def similarity(a, b):
        return shape.tree_similarity(table[a].tree, table[b].tree)

    assert similarity("已", "己") > 0.9
    assert 1 > similarity("清", "情") > similarity("清", "河") > similarity("清", "国")


def test_stroke_subsequence(table):
    assert shape.subsequence_similarity(
        table["大"].tree.strokes, table["太"].tree.strokes
    ) == pytest.approx(6 / 7)
    assert shape.subsequence_similarity("", "") == 0
