import networkx as nx
import pytest

import ilpiso
from ilpiso import InputError
from ilpiso.campaign.sources.lists import listed_pairs
from ilpiso.campaign.sources.solnon import solnon_pairs
from tests.campaign.support import CP, PATH, plan_of

CLEAN = "pattern,target,expected,count\npath.lad,square.lad,sat,8\ntriangle.lad,square.lad,unsat,\n"


def cases(folder, source):
    return list(plan_of(folder, f"[[instances]]\n{source}\n{CP}").cases.values())


def read(folder, text, encoding="utf-8"):
    (folder / "pairs.csv").write_bytes(text.encode(encoding))
    return listed_pairs(folder / "pairs.csv", folder)


def test_globs_pair_every_pattern_with_every_graph_of_every_target(folder):
    (folder / "many.g6").write_bytes(
        b"".join(nx.to_graph6_bytes(nx.cycle_graph(n), header=False) for n in (5, 6))
    )
    found = cases(folder, "patterns = ['p*.lad', 'tri*']\ntargets = '*.g6'")
    assert [(case.name, case.instance.shape) for case in found] == [
        (f"{pattern}.lad in many.g6 #{number}", (3, 4 + number))
        for pattern in ("path", "triangle")
        for number in (1, 2)
    ]


def test_equal_graphs_under_two_names_are_two_instances(folder):
    (folder / "path2.lad").write_text(PATH)
    assert len(cases(folder, "patterns = ['path*', 'path.lad']\ntargets = 'square.lad'")) == 2


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , ").replace("\n", "\n\n,,,\n"),
        CLEAN.replace("path.lad", '"path.lad"').replace("8", "8.0"),
        'Pairs, of May\n# a "remark\n' + CLEAN + "# the end",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN,
        CLEAN.replace("pattern,target,expected", "Pattern,TARGET,Answer").replace("sat", "SAT"),
        CLEAN.partition("\n")[2],
        "# no header\n" + CLEAN.partition("\n")[2].replace(",", " "),
        "note,count,target,pattern,answer\nété,8,square.lad,path.lad\n,,square.lad,triangle.lad,no",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_ordinary_list_reads_like_a_clean_one(folder, text, encoding):
    clean = read(folder, CLEAN)
    assert [(pair.expected, pair.count) for pair in clean] == [("sat", 8), ("unsat", None)]
    assert read(folder, text, encoding) == clean


def test_names_stay_as_written(folder):
    names = ["007", "NA", "1e3", "a, b", "图"]
    rows = "".join(f'"{name}",path.lad,square.lad\n' for name in names)
    assert [pair.name for pair in read(folder, "name,pattern,target\n" + rows)] == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("triangle", "absent"), "line 3: there is no pattern file 'absent.lad'"),
        (CLEAN.replace("unsat", "maybe"), "line 3: expected is 'maybe'"),
        (CLEAN.replace("8", "1.2E+10"), "line 2: count is"),
        (CLEAN.replace("8", "1,234"), "line 2: 5 cells"),
        (CLEAN.replace("8", "0"), "line 2: the answer sat contradicts"),
        (CLEAN.replace("expected", "expectd"), "Did you mean 'expected'"),
        (CLEAN + "path.lad", "line 4: no target"),
        ("", "lists no pairs"),
    ],
)
def test_a_bad_list_is_refused_at_its_line(folder, text, message):
    with pytest.raises(InputError, match=message):
        read(folder, text)


def test_known_answers_carry_over_to_induced_only_where_they_follow(folder):
    (folder / "pairs.csv").write_text(CLEAN)
    found = cases(folder, "list = 'pairs.csv'\ninduced = true")
    assert [(case.instance.induced, case.expected, case.count) for case in found] == [
        (True, None, None),
        (True, "unsat", 0),
    ]


def test_families_and_every_choose_rows(folder):
    rows = "".join(f"{'ab'[number % 2]},{number},path.lad,square.lad\n" for number in range(10))
    (folder / "pairs.csv").write_text("family,name,pattern,target\n" + rows)
    assert [case.name for case in cases(folder, "list = 'pairs.csv'\nfamilies = 'b'\nevery = 2")] == list(
        "159"
    )


def test_a_known_answer_chooses_rows(folder):
    rows = "".join(
        f"{answer},{number},path.lad,square.lad\n" for number, answer in enumerate(["", "unsat"] * 3)
    )
    (folder / "pairs.csv").write_text("answer,name,pattern,target\n" + rows)
    assert [case.name for case in cases(folder, "list = 'pairs.csv'\nexpected = 'UNSAT'\nevery = 2")] == [
        "1",
        "5",
    ]
    with pytest.raises(InputError, match="no row of the list has the known answer sat"):
        cases(folder, "list = 'pairs.csv'\nexpected = 'sat'")


def test_solnons_layouts(tmp_path):
    files = """LV/g2 LV/g3 LV/g10 largerGraphs/g51 images-PR15/pattern1 images-PR15/target README
        meshes-CVIU11/patterns/pattern1 meshes-CVIU11/targets/target1 meshes-CVIU11/targets/target2
        phase/p-1-pattern phase/p-1-target scalefree/A.01/pattern scalefree/A.01/target
        si/si2_bvg/m200.04/pattern si/si2_bvg/m200.04/target"""
    for name in files.split():
        (tmp_path / "archive" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "archive" / name).write_text(PATH)
    pairs = solnon_pairs(tmp_path)
    assert [pair.name for pair in pairs] == [
        *("LV/g2-g3", "LV/g2-g10", "LV/g3-g10", "images-PR15/pattern1-target"),
        *("largerGraphs/g2-g51", "largerGraphs/g3-g51", "largerGraphs/g10-g51"),
        *("meshes-CVIU11/pattern1-target1", "meshes-CVIU11/pattern1-target2"),
        *("phase/p-1", "scalefree/A.01", "si/si2_bvg/m200.04"),
    ]
    for family in {pair.family for pair in pairs}:
        assert solnon_pairs(tmp_path / "archive" / family) == [
            pair for pair in pairs if pair.family == family
        ]
    assert len(cases(tmp_path, "solnon = 'archive'\nfamilies = ['LV', 'si']")) == 4


def test_a_path_is_found_however_a_system_spells_it(folder):
    (folder / "sub").mkdir()
    (folder / "sub" / "carr\xe9[1].lad").write_text(PATH)
    typed = "sub\\carre\u0301[1].lad"
    assert read(folder, f"path.lad,{typed}")[0].target.is_file()
    assert len(cases(folder, f"patterns = 'path.lad'\ntargets = '{typed}'")) == 1


def test_each_file_takes_its_own_reading_options(folder):
    (folder / "p.csv").write_text("a,b\na,b\n")
    (folder / "t.csv").write_bytes("из,в\nа,б\nб,в\n".encode("cp1251"))
    source = (
        "patterns = 'p.csv'\ntargets = 't.csv'\npattern_options = { header = false, multigraph = true }\n"
    )
    [case] = cases(folder, source + "target_options = { header = true, encoding = 'cp1251' }")
    assert case.instance.pattern.edge_count == 2 and list(case.instance.target.names) == list("абв")
    with pytest.raises(InputError, match=r"target_options: unknown key 'heade' \(did you mean 'header'"):
        cases(folder, source + "target_options = { heade = true }")


def test_labelled_queries_share_their_target(folder):
    (folder / "t.graph").write_text("t 3 2\nv 0 5 1\nv 1 6 2\nv 2 5 1\ne 0 1\ne 1 2\n")
    for label in (6, 7):
        (folder / f"q{label}.graph").write_text(f"t 2 1\nv 0 5 1\nv 1 {label} 1\ne 0 1\n")
    rows = "family\tpattern\ttarget\tcount\nf\tq6.graph\tt.graph\t2\nf\tq7.graph\tt.graph\t\n"
    (folder / "queries.tsv").write_text(rows)
    found = cases(folder, "list = 'queries.tsv'")
    assert found[0].instance.target is found[1].instance.target
    assert [(ilpiso.count(case.instance).count, case.count) for case in found] == [(2, 2), (0, None)]
    bare = cases(folder, "list = 'queries.tsv'\npattern_options.vertex_label = 'none'")
    assert [ilpiso.count(case.instance).count for case in bare] == [4, 4]


def test_a_collection_pairs_its_graphs(folder):
    (folder / "two.g6").write_bytes(b"A_\nBw\n")
    source = "collection = ['square.lad', '*.g6']"
    assert [(case.name, case.instance.shape) for case in cases(folder, source)] == [
        ("square.lad and two.g6 #1", (4, 2)),
        ("square.lad and two.g6 #2", (4, 3)),
        ("two.g6 #1 and two.g6 #2", (2, 3)),
    ]
    assert len(cases(folder, source + "\nordered = true")) == 9


def test_a_list_of_first_and_second_graphs_has_known_values(folder):
    text = "first,second,distance,edges,proved\npath.lad,square.lad,2.5,2,yes\npath.lad,square.lad,,1,no\n"
    assert [pair.optima for pair in read(folder, text)] == [
        {"distance": (2.5, True), "edges": (2, True)},
        {"edges": (1, False)},
    ]
    assert read(folder, "pattern,target,first,second,edges\npath.lad,square.lad,a,b,many")[0].optima == {}
    for old, new, message in [
        ("2.5", "2.5.1", "line 2: distance is"),
        (",1,", ",1.5,", "whole"),
        ("proved", "prove", "mean 'proved'"),
    ]:
        with pytest.raises(InputError, match=message):
            read(folder, text.replace(old, new))


def test_a_family_is_one_however_its_accents_are_composed(folder):
    rows = "".join(f"{name},{name},path.lad,square.lad\n" for name in ("caf\xe9", "cafe\u0301"))
    (folder / "pairs.csv").write_text("name,family,pattern,target\n" + rows, encoding="utf-8")
    found = cases(folder, "list = 'pairs.csv'\nfamilies = 'cafe\u0301'")
    assert [case.family for case in found] == ["caf\xe9"] * 2


def test_a_list_in_another_code_page_is_not_garbled_in_silence(folder):
    with pytest.warns(UserWarning, match="read as Windows-1252; save it as UTF-8$"):
        read(folder, "name,pattern,target\nдва слова,path.lad,square.lad", "cp1251")
