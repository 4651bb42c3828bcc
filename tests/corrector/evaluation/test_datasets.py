import pytest

from zhengzi.evaluation.datasets import UNKNOWN, read_answers, read_examples
from zhengzi_index.errors import InputError


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


def pairs(examples):
    return [(example.typed, example.meant) for example in examples]


def test_a_pair_file(write):
    examples = read_examples(write("pairs.tsv", "天气雨报\t天气预报\nQQ邮箱\tqq邮箱\n"))
    assert [example.errors for example in examples] == [{2: "预"}, {}]


def test_a_test_set_of_2014_or_2015(write):
    text = write("input.txt", "\ufeff(pid=X-1)\t湖水很青。\r\n(pid=X-2)\t山很高。")
    truth = write("truth.txt", "\tX-2, 0 \nX-1, 4, 清")
    assert pairs(read_examples(text, truth)) == [
        ("湖水很青。", "湖水很清。"),
        ("山很高。", "山很高。"),
    ]


def test_truth_may_give_places_only(write):
    (example,) = read_examples(
        write("in.txt", "(NID=07) 胡水很青"), write("truth.txt", "07, 1, 4,")
    )
    assert example.errors == {0: UNKNOWN, 3: UNKNOWN}


def test_an_error_without_a_place_still_counts(write):
    assert len(read_answers(write("truth.txt", "1, 2, 甲, , 乙"))["1"]) == 2


def test_training_sgml_of_2014_and_2015(write):
    sgml = """<ESSAY title="湖">
<TEXT>
<PASSAGE id="X-1">很青的草，很青的水。</PASSAGE>
<PASSAGE id="X-2">山很高。</PASSAGE>
</TEXT>
<MISTAKE id="X-1" location="7">
<WRONG>很青的</WRONG>
<CORRECTION>很清的</CORRECTION>
</MISTAKE>
</ESSAY>"""
    found = pairs(read_examples(write("train.sgml", sgml)))
    assert found == [("很青的草，很青的水。", "很青的草，很清的水。"), ("山很高。", "山很高。")]


def test_sample_sgml_of_2013(write):
    sgml = """<DOC Nid="1">\n<P>山很高。</P>
<TEXT>\n<MISTAKE wrong_position=0>\n</MISTAKE>\n</TEXT>\n</DOC>
<DOC Nid="2">\n<P>胡水很清。</P>\n<TEXT>\n<MISTAKE wrong_position=1>
<WRONG>胡水</WRONG>\n<CORRECT>湖水</CORRECT>\n</MISTAKE>\n</TEXT>\n</DOC>"""
    assert [e.errors for e in read_examples(write("sample.txt", sgml))] == [{}, {0: "湖"}]


@pytest.mark.parametrize(
    ("text", "truth", "cause"),
    [
        ("(pid=1)\t山", None, "--truth"),
        ("(pid=1)\t山", "2, 0", "no answer for 1"),
        ("(pid=1)\t山", "1, 5, 水", "beyond the end"),
        ("(pid=1)\t山", "1, 水", "line 1"),
        ("山\t水", "1, 0", "expected"),
        ("", None, "no labelled rows|empty"),
    ],
)
def test_bad_files_name_their_fault(write, text, truth, cause):
    with pytest.raises(InputError, match=cause):
        read_examples(write("input.txt", text), truth and write("truth.txt", truth))


def test_another_encoding_is_asked_for(write):
    text, truth = write("input.txt", "(pid=1)\t湖水很青", "big5"), write("truth.txt", "1, 0")
    with pytest.raises(InputError, match="--encoding"):
        read_examples(text, truth)
    assert read_examples(text, truth, "big5")[0].typed == "湖水很青"


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_examples(tmp_path / "absent.tsv")
