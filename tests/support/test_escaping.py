import csv
import io
import re
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from matplotlib.text import Text

from ilpiso.support import escaping

awkward = st.text(st.sampled_from("ab1 $\\_*`[]()<>|&~#%{}^=+-@./:!\"'\n\té図"), max_size=12)
seeded = settings(
    derandomize=True, max_examples=150, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@SUM(A1)", " =1", "\t1", "\r1", "-1+1"])
def test_a_formula_is_marked_as_text(text):
    written = io.StringIO()
    csv.writer(written).writerow([escaping.csv_cell(text)])
    assert next(csv.reader(io.StringIO(written.getvalue()))) == ["'" + text]


@pytest.mark.parametrize("text", ["007", "NA", "1e3", "-3", "-0.5e-2", "lbk+", "a=b", "é", ""])
def test_other_cells_stay_as_written(text):
    assert escaping.csv_cell(text) == text


@seeded
@given(awkward | st.sampled_from(["..", ".", "CON", "nul.txt", "x" * 400, "\ud800"]), awkward)
def test_file_names_are_single_components_and_stay_apart(text, other):
    name = escaping.file_name(text)
    assert PurePosixPath(name).parts == PureWindowsPath(name).parts == (name,)
    assert re.fullmatch(r"[\w+][\w+.-]{0,119}", name, re.ASCII)
    assert name.split(".")[0].upper() not in ("CON", "NUL")
    assert (name == escaping.file_name(other)) == (text == other)


@seeded
@given(awkward)
def test_markdown_renders_as_the_text(text):
    source = f"| x{escaping.markdown(text)}x |\n|---|\n"
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(source)
    (cell,) = (token for token in tokens if token.type == "inline")
    assert [(part.type, part.content) for part in cell.children] == [("text", f"x{escaping.one_line(text)}x")]


@seeded
@given(awkward)
def test_latex_leaves_no_active_character(text):
    spelt = r"\\texttt\{\\char34\}|\\'\{e\}|\{\\ifdefined\\Umathchar 図\\else\[U\+56F3\]\\fi\}"
    rest = re.sub(spelt + r"|\\text[a-z]+\{\}|\\[#$%&_{}]|\{[\[*]?\}", "", escaping.latex(text))
    assert not set(rest) & set("\\#$%&_{}^~[*<>|\n")


@seeded
@given(awkward)
def test_matplotlib_shows_a_label_as_written(text):
    shown, is_math = Text()._preprocess_math(escaping.plot_label(text))
    assert not is_math
    assert shown.strip() == escaping.one_line(text).strip()


def test_a_long_label_keeps_both_ends():
    assert escaping.plot_label("start" + "x" * 99 + "end", 11) == "start…xxend"
