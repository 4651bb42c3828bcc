import marisa_trie
import pytest

from zhengzi_index.characters import shape, sound
from zhengzi_index.characters.neighbors import build_neighbors
from zhengzi_index.characters.sources import read_table
from zhengzi_index.characters.table import FILE_NAME, CharacterTable
from zhengzi_index.errors import BadIndexError, SourceError
from zhengzi_index.store import Category

FEW = "情清晴請请琴今大太国腦惱森林"


@pytest.fixture(scope="module")
def table(index_path):
    return CharacterTable.load(index_path)


def categories(index, typed, meant):
    (entries,) = index.store.neighbors([typed])
    return Category(int(entries["categories"][entries["char"] == ord(meant)].sum()))


@pytest.mark.parametrize(
    ("pair", "category"),
    [
        ("情晴", Category.SS),
        ("情青", Category.SD),
        ("情琴", Category.MS),
        ("情今", Category.MD),
        ("航行", Category.SS),
        ("男蓝", Category.MS),
        ("情清", Category.SC1 | Category.SC2 | Category.SC3 | Category.COMPONENTS),
        ("情惜", Category.RS),
        ("特持", Category.PHONETIC),
        ("員足", Category.FOUR_CORNER),
        ("大太", Category.STROKES),
        ("巿市", Category.STROKES),
        ("笫第", Category.STROKES),
        ("眀明", Category.SS),
        ("晩晚", Category.VARIANT),
        ("岀出", Category.VARIANT),
        ("徳德", Category.VARIANT),
        ("与以", Category.KEYS),
        ("秀绣", Category.SS | Category.PHONETIC),
        ("也他", Category.MISREAD),
    ],
)
def test_the_default_lists(index, pair, category):
    assert category in categories(index, *pair)


def test_a_change_of_script_is_no_variant(table):
    assert "说" not in table["說"].variants
    assert "說" not in table["说"].variants
    assert "說" in table["説"].variants


def test_readings_are_commonest_first(table):
    assert table["行"].spellings[:2] == ["xing", "hang"]
    assert table["绿"].spellings[0] == "lv"


def test_lists_hold_the_measures_as_defined(table):
    few = {char: table[char] for char in FEW}
    lists = build_neighbors(few, dict.fromkeys(FEW, 100.0))
    assert len(lists["情"]) >= 6
    for typed, entries in lists.items():
        for code, _, heard, cangjie, strokes, components in entries.tolist():
            a, b = few[typed], few[chr(code)]
            assert a != b
            expected = [
                shape.sc3(a.cangjie, b.cangjie) / shape.sc3(a.cangjie, a.cangjie),
                shape.subsequence_similarity(a.tree.strokes, b.tree.strokes),
                shape.jaccard(a.tree.leaves(), b.tree.leaves()),
            ]
            assert [cangjie, strokes, components] == pytest.approx(
                [255 * value for value in expected], abs=0.51
            )
            closest = max(sound.lee_similarity(x, y) for x in a.syllables for y in b.syllables)
            assert heard >= 255 * closest - 0.51


def test_lists_keep_to_a_script_and_to_characters_in_use(table):
    lists = build_neighbors({char: table[char] for char in FEW}, dict.fromkeys("情请請", 1.0))
    listed = {char: set(map(chr, entries["char"])) for char, entries in lists.items()}
    assert (listed["清"], listed["请"], listed["請"]) == (set("情请請"), {"情"}, {"情"})


def test_a_table_survives_its_file(table, tmp_path):
    few = {char: table[char] for char in FEW}
    CharacterTable(few).save(tmp_path)
    loaded = CharacterTable.load(tmp_path)
    assert dict(loaded) == few
    assert len(loaded) == len(few)
    assert "format" not in loaded
    assert "a" not in loaded


def test_a_missing_or_foreign_table_says_how_to_rebuild(tmp_path):
    with pytest.raises(BadIndexError, match="index build"):
        CharacterTable.load(tmp_path)
    marisa_trie.BytesTrie([("format", b"0")]).save(str(tmp_path / FILE_NAME))
    with pytest.raises(BadIndexError, match="format"):
        CharacterTable.load(tmp_path)


def test_a_missing_source_is_named(tmp_path):
    with pytest.raises(SourceError, match="Unihan_"):
        read_table(tmp_path, tmp_path / "stroke.dict.yaml")
