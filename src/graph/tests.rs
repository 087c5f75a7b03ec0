//! Tests of the graph readers on realistic and malformed files, of the families, and of round trips
//! through the writers.

use itertools::Itertools;
use proptest::prelude::*;

use super::{Builder, Format, Graph, Relation, ShowOptions, VertexSet, graphs, info, show};
use crate::command::Context;
use crate::error::{Error, Result};
use crate::source::Input;
use crate::testing::seeded;

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Graph> {
    Graph::read(Input::new(name, bytes.as_ref()), &Context::default())
}

fn written(graph: &Graph, format: Format) -> Result<String> {
    Ok(show(graph, &ShowOptions { format }, &Context::default())?.text)
}

/// `a>b` for an arc, `a-b` for an edge, and `a` for a vertex that has none, all in order.
fn sketch(graph: &Graph) -> String {
    let edges = graph.edges().map(|(from, to)| match [from, to].map(|end| graph.name(end)) {
        ends if graph.directed => ends.join(">"),
        ends => ends.iter().sorted().join("-"),
    });
    let alone = graph
        .vertices()
        .filter(|&vertex| graph.arcs().all(|(from, to)| from != vertex && to != vertex));
    edges.chain(alone.map(|vertex| graph.name(vertex).into())).sorted().join("|")
}

#[test]
fn each_format_is_read_by_its_extension_and_by_its_content() {
    for (extension, text, expected) in [
        ("g6", "Bg\n", "0-1|1-2"),
        ("g6", "\u{feff}>>graph6<<@\r\n\r\n", "0"),
        ("g6", "?", ""),
        ("d6", "&BX?", "0>1|0>2|1>2"),
        ("s6", ":CcJ", "0-1|0-2|1-2|3"),
        ("s6", ":CcN", "0-1|0-2|1-2|3-3"),
        ("s6", ">>sparse6<<:An", "0-1"),
        ("col", "c rooms\np col 4 4\nn 1 7\ne 1 2 9\ne 2 1\r\nc\ne 2 3\ne 3 2\r", "1-2|2-3|4"),
        ("dot", "/* a */ STRICT Graph \"g\" {a--b--c;d\n#x\nb -- a // y\n}", "a-b|b-c|d"),
        (
            "gv",
            "digraph { rankdir=LR node [shape=box] a:n:e -> {b subgraph s {c}} [label=\"x -> ]}\"] }",
            "a>b|a>c",
        ),
        (
            "dot",
            "digraph { a, b -> \"a:n\"; \"a\" -> \"x\\\"\" + \"y\\\nz\"; -1.5 -> <<b>h</b>> }",
            "-1.5><b>h</b>|a>a:n|a>x\"yz|b>a:n",
        ),
        ("dot", "graph { subgraph s {a} b -- subgraph s {c} “d e” – b }", "a-b|b-c|b-d e"),
        ("txt", "# title\n1 5 0.5\n5 1 # again\n\n \"a b\"\t7\n9\n", "1-5|7-a b|9"),
        ("txt", "a b 2,5\nb c 1,5\n", "a-b|b-c"),
        ("txt", "\"Foyer\"\nc d\np q\n", "Foyer|c-d|p-q"),
        ("dot", r#"graph { "a\\b" -- "c\n"; 1a -- 2.5.5 }"#, r".5|1|2.5-a|a\\b-c\n"),
        ("txt", "graph tree\n1 tree {'a': 1, 'b': 2}", "1-tree|graph-tree"),
        ("txt", "\"a\"\nb\n", "a|b"),
        ("txt", "Old Town Hall,yard", "Old Town Hall-yard"),
        ("csv", "a,b\nRoom # 2,b", "Room # 2-b|a-b"),
        ("csv", "sep=;\nfrom;to\na;b", "a-b"),
        ("csv", "sep=¦\na¦b, c", "a-b, c"),
        ("txt", "a|1 b|2\nb|2 c", "a|1-b|2|b|2-c"),
        ("txt", "source a\nsource target\na target", "a-source|a-target|source-target"),
        ("csv", "id,From Node,To Node\n1,a,b", "a-b"),
        ("csv", "Rooms, by Ann;\n;\n\n\"Source\";\"Target\"\na;b", "a-b"),
        ("txt", "from,to\na,b\n\"the attic\"", "a-b|the attic"),
        ("txt", "1 2\n\"from,to\"", "1-2|from,to"),
        ("csv", "id,Target,Source\n1,zoë,b\n2,c,zoe\u{308}", "b-zoë|c-zoë"),
        ("txt", "My house\nfrom to\na b", "a-b"),
        (
            "csv",
            "\u{feff}Source,Target\r\nhall, \"x, \"\"y\"\"\"\r\n,\r\nRoom #1,hall # note\r\nshed",
            "Room #1-hall|hall-x, \"y\"|shed",
        ),
        ("csv", "From;To;Length\nhall;x, y;2,5\nhall;\"a; b\";1", "a; b-hall|hall-x, y"),
        ("tsv", "billiard room\tto\nfrom\tto\n", "billiard room-to|from-to"),
        ("csv", "“a, b”,c\n\"d\ne\",c", "a, b-c|c-d\ne"),
    ] {
        for name in [format!("file.{extension}"), "file".into()] {
            assert_eq!(sketch(&read(&name, text).unwrap()), expected, "{name}: {text}");
        }
    }
    let utf16 = "\u{feff}zoë,b\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
    for bytes in [&utf16[..], b"zo\xc3\xab b # \xeb\r"] {
        assert_eq!(sketch(&read("file", bytes).unwrap()), "b-zoë");
    }
}

#[test]
fn malformed_files_are_refused_with_a_location_and_a_hint() {
    let deep = format!("graph {}", "{".repeat(2000));
    for (name, text, location, words) in [
        ("-", "Dhc\nIheA@GU", (2, 1), "cut off"),
        ("-", "Dh\nDhC\nCl", (1, 1), "cut off"),
        ("-", ">A geng -c\nDhC\nCl", (1, 1), "not of graph6"),
        ("-", "IheA@GU", (1, 1), "8 characters"),
        ("a.g6", "Dh c", (1, 3), "not of graph6"),
        ("a.g6", "~?", (1, 1), "within its number"),
        ("-", ":~~~~~~~~", (1, 1), "1,000,000"),
        ("-", "+BP_", (1, 1), "old dialect"),
        ("-", ";An", (1, 1), "copyg -s"),
        ("-", "Ihe!@GUAo\nDhC", (1, 4), "not of graph6"),
        ("-", "p edge 2 1\ne 1 3", (2, 5), "1 to 2"),
        ("-", "p edge 2 1\ne 0 1", (2, 3), "1 to 2"),
        ("-", "e 1 2\np edge 2 1", (1, 1), "header"),
        ("-", "p edge 2000000 1", (1, 1), "1,000,000"),
        ("-", "p cnf 1 1\n1 0", (1, 3), "`seek reduce`"),
        ("-", "graph { a -> b }", (1, 11), "`digraph`"),
        ("-", "digraph { a -- b }", (1, 13), "`graph`"),
        ("-", "graph {\n\"a -- b }", (2, 1), "never closed"),
        ("-", "graph { a /* b }", (1, 11), "never closed"),
        ("-", "graph { a -- {b }", (1, 7), "never closed"),
        ("-", "graph { a [x=y; b -- c }", (1, 19), "`]`"),
        ("-", &deep, (1, 1007), "1,000 deep"),
        ("-", "graph { a.x -- b }", (1, 10), "in quotes"),
        ("-", "% sym unweighted\n1 2", (1, 1), "comment"),
        ("-", "from to\n1 a b", (2, 1), "row.names"),
        ("-", "a -> b", (1, 3), "digraph"),
        ("-", "W: [a, b]\nR: {}", (1, 1), ".yml"),
        ("a.csv", "a,b\nc,", (2, 3), "empty"),
        ("a.csv", "a,b\n\"c,d", (2, 1), "never closed"),
        ("a.csv", "\"a\"b,c", (1, 4), "closing quote"),
        ("a.csv", "from,to\n", (1, 1), "no vertex"),
        ("-", "a\0 \0b\0", (1, 2), "UTF-16"),
    ] {
        let Err(Error::Input(error)) = read(name, text) else { panic!("{text}") };
        assert_eq!((error.line().unwrap(), error.column().unwrap()), location, "{error}");
        assert!(error.to_string().contains(words) && error.hint().is_some(), "{error}");
    }
}

#[test]
fn an_ambiguous_table_is_refused() {
    // An empty `words` marks a similar table that must be accepted.
    for (name, text, words) in [
        ("a.csv", "a|b\n|\nb|c", ""),
        ("a.csv", "a,b\nb,c\n\"the attic\"", ""),
        ("a.csv", "Rooms\nfrom,to\na,b", ""),
        ("a.csv", "from,to\na,b\nfrom,to\nb,c", "repeats the header"),
        ("-", "Dh\n", "no edge"),
        ("-", "\"Dh\"\n", ""),
        ("a.csv", "u,v\na,b\nb,c", "a header"),
        ("a.txt", "Edges from A to B\na b\nb c", "`source`"),
        ("a.csv", "My graph\na,b", "one vertex"),
        ("a.csv", "from,to\na;b", "one vertex"),
        ("a.csv", "0,1,1\n1,0,1\n1,1,0", "matrix"),
        ("a.csv", "a,b\nc,d\nfrom,to\ne,f", "above the header"),
        ("a.txt", "1 2 3\n2 4", "adjacency list"),
        ("a.txt", "a b 3\nb c", ""),
        ("a.txt", "1 8 taxi\n1 9 bus", ""),
        ("a.txt", "1 2 1\n2 3 1\n3 1 1", ""),
        ("a.txt", "1 2 5\n2 3 7\n3 1 2", ""),
        ("a.txt", "1 2 4\n2 1 3\n3 2 4\n4 1 3", "counts the rows"),
        ("a.csv", "1,1,2\n2,2,3\n3,3,4\n4,4,1", "counts the rows"),
        ("a.csv", "Friends\nu,v\na,b\nb,c", "a title"),
        ("a.txt", "4 3\n0 1\n1 2\n2 3", "a count"),
        ("a.txt", "4\n0 1\n1 2\n2 3", "a count"),
        ("a.csv", "0,1\na,b\nb,c", "a header"),
        ("a.txt", "0 2.5 3\n2.5 0 5\n3 5 0", "matrix"),
        ("a.txt", "a pp b\nc pp d", "no weight"),
        ("a.txt", "a b,c\nb a,c\nc a,b", "first neighbour"),
        ("a.txt", "(1, 2)\n(2, 3)", "program text"),
        ("a.csv", "from,to\na,x#\u{fffd}", "not UTF-8"),
        ("a.csv", "from,to,note\na,b,caf\u{fffd}", ""),
    ] {
        let message = read(name, text).err().iter().join("");
        assert!(
            message.contains(words) && message.is_empty() == words.is_empty(),
            "{text}: {message}"
        );
    }
    assert!(read("a.GraphML", "<graphml>").is_err());
}

#[test]
fn an_edge_list_reads_back_or_is_not_written() {
    let like_graph6 = Graph::new(["1", "Bg", "Bw", "Dhc"], [], false).unwrap();
    let text = written(&like_graph6, Format::Edges).unwrap();
    assert_eq!(sketch(&read("-", text).unwrap()), "1|Bg|Bw|Dhc");
    assert!(written(&Graph::new([""], [], false).unwrap(), Format::Edges).is_err());
}

#[test]
fn a_file_may_hold_many_graphs() {
    let text = ">>graph6<<FhCKG\n:An\n&BP_\n!\nCh";
    let read = graphs(Input::new("-", text.as_bytes()), &Context::default())
        .map(|graph| Some(info(&graph.ok()?).edges));
    assert_eq!(read.collect_vec(), [Some(7), Some(1), Some(3), None]);
    assert!(self::read("-", "graph {a} graph {b}").unwrap_err().to_string().contains("several"));
}

#[test]
fn families_are_numbered_as_documented() {
    let family = |text| Graph::family(text, &Context::default()).unwrap();
    for (text, graph6) in [
        ("path:5", "DhC"),
        ("cycle:4", "Cl"),
        ("cycle:1", "@"),
        ("complete:4", "C~"),
        ("petersen", "IheA@GUAo"),
        ("dodecahedron", "ShCGGC@_K?G?GAC@@?OGA?_G@?O@OO?gG"),
    ] {
        assert_eq!(written(&family(text).unwrap(), Format::Graph6).unwrap().trim(), graph6);
    }
    assert_eq!(sketch(&family("grid:2x3").unwrap()), "0-1|0-3|1-2|1-4|2-5|3-4|4-5");
    for (text, order, degree) in [
        ("torus:3x4", 12, 4),
        ("torus:2x2", 4, 2),
        ("hypercube:4", 16, 4),
        ("robertson", 19, 4),
        ("hoffman-singleton", 50, 7),
    ] {
        let graph = family(text).unwrap();
        assert_eq!(
            graph.vertices().map(|vertex| graph.successors(vertex).len()).collect_vec(),
            vec![degree; order]
        );
    }
    for text in [
        "grid:5",
        "path:0",
        "path:-1",
        "petersen:5,5",
        "robertson:1",
        "complete:7000",
        "hypercube:99",
        "grid:99999999999x99999",
        "petersen:4000000000,1",
    ] {
        assert!(matches!(family(text), Err(Error::Input(_))), "{text}");
    }
    assert!(
        Graph::family("./petersen", &Context::default()).is_none()
            && Graph::family("path", &Context::default()).is_none()
    );
}

#[test]
fn a_grid_is_drawn_as_it_is_numbered() {
    let svg =
        written(&Graph::family("grid:6x6", &Context::default()).unwrap().unwrap(), Format::Svg)
            .unwrap();
    let circles = svg.lines().filter(|line| line.starts_with("<circle"));
    // Split at quotes, parts 1 and 3 of a circle are its coordinates.
    let points = circles
        .map(|line| [1, 3].map(|part| line.split('"').nth(part).unwrap().parse::<f64>().unwrap()))
        .collect_vec();
    assert!(points.chunks(6).all(|row| row.windows(2).all(|pair| pair[0][0] + 40.0 < pair[1][0])));
    assert!(points.iter().zip(&points[6..]).all(|(upper, lower)| upper[1] + 40.0 < lower[1]));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn what_is_written_reads_back(names in prop::collection::vec("[a-c ,;|%#\"\\\\<&{é]{1,3}|from|to|graph|node|p|[0-3(]", 1..8), pairs in prop::collection::vec((0..70_u32, 0..70_u32), 0..12), directed: bool) {
        let (mut named, mut numbered) = (Builder::named(directed), Builder::numbered(0..70, directed)?);
        names.iter().try_for_each(|name| named.vertex(name).map(drop))?;
        for (from, to) in pairs {
            named.edge(from % named.order() as u32, to % named.order() as u32)?;
            numbered.edge(from, if from == to { (to + 1) % 70 } else { to })?;
        }
        let (named, numbered) = (named.finish()?, numbered.finish()?);
        for (graph, format) in [(&named, Format::Dot), (&named.undirected(), Format::Edges), (&numbered, Format::Graph6)] {
            let text = written(graph, format)?;
            prop_assert_eq!(sketch(&read("-", &text)?), sketch(graph), "{}", text);
        }
        prop_assert!(!written(&named, Format::Svg)?.contains("NaN"));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn sets_of_any_size_are_sets(order in 1..300_u32, picks in prop::array::uniform2(prop::collection::vec(0..300_u32, 0..40))) {
        let [a, b] = picks.map(|picks| picks.into_iter().map(|pick| pick % order).sorted().dedup().collect_vec());
        let set = |vertices: &[u32]| VertexSet::of(order as usize, vertices.iter().copied());
        let (within, without): (Vec<u32>, Vec<u32>) = a.iter().partition(|vertex| b.contains(vertex));
        prop_assert_eq!(set(&a).parted_by(&set(&b)).map(|part| part.iter().collect_vec()), [within, without]);
        let cycle = Graph::family(&format!("cycle:{order}"), &Context::default()).unwrap()?;
        let image = Relation::new(order as usize, &cycle).image(a.iter().copied());
        prop_assert!(cycle.vertices().all(|to| image.contains(to) == a.iter().any(|&from| cycle.has_arc(from, to))));
    }
}
