import pytest

from zhengzi.evaluation import Example
from zhengzi.evaluation.kinds import breakdown, error_kind
from zhengzi.evaluation.lists import measure, measure_lists, read_confusion_set
from zhengzi_index.errors import InputError


def test_list_measures():
    figures = measure([("甲乙丙", "甲"), ("甲乙丙丁", "丁"), ("甲", "乙"), ("", "乙")])
    assert figures[:4] == (4, 0.5, 2, (1 + 1 / 4) / 4)
    assert figures.within == (0.25,) * 3 + (0.5,) * 7


def test_confusion_sets_in_both_published_layouts(tmp_path):
    (tmp_path / "a.txt").write_text("漢字\t同音\t近音\n青\t清青輕\t親\n", "utf-8")
    (tmp_path / "b.txt").write_text("青,清菁\n", "utf-8")
    assert read_confusion_set(tmp_path / "b.txt") == {"青": ["清", "菁"]}
    assert read_confusion_set(tmp_path) == {"青": list("清輕親菁")}


def test_all_lists_are_measured_on_the_same_errors(index):
    examples = [Example.of_pair("我們因該走了", "我們應該走了")]
    figures = measure_lists(index, examples, {"mine": {"因": ["音", "應"]}})
    assert figures["zhengzi"].mean_reciprocal_rank == 1
    assert figures["mine"].mean_reciprocal_rank == 0.5
    assert figures["misspellings, sound, enop"].inclusion == 1
    assert figures["misspellings, shape, pmi"].inclusion == 0


def test_lists_need_substitutions(index):
    with pytest.raises(InputError, match="none"):
        measure_lists(index, [Example.of_pair("你好", "你好")], {})


@pytest.mark.parametrize(
    ("typed", "meant", "kind"),
    [
        ("天气雨报", "天气预报", "same sound"),
        ("湖兰", "湖南", "similar sound"),
        ("末来", "未来", "shape"),
        ("晩饭", "晚饭", "variant"),
        ("天气报预", "天气预报", "swap"),
        ("天天气", "天气", "extra"),
        ("天气报", "天气预报", "missing"),
        ("天气yubao", "天气预报", "pinyin"),
        ("iphoen手机", "iphone手机", "latin"),
        ("ipone", "iphone", "latin"),
        ("末来雨报", "未来预报", "several"),
        ("小狗", "小鼎", "other"),
    ],
)
def test_kinds_of_error(index, typed, meant, kind):
    assert error_kind(typed, meant, index.store) == kind


def test_breakdown(index):
    examples = [Example.of_pair("雨报", "预报")] * 3 + [Example.of_pair("你好", "你好")]
    shares = breakdown(examples, ["预报", "语报", "雨报", "你好"], index.store)
    assert shares == [("same sound", 3, 1, 1, 1)]
