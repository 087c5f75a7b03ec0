//! `kenning serve` over HTTP. The pages are tested in a browser, from `tests/browser`.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::support::{Folder, Talk, kenning, pigeons};

struct Server {
    /// `HOST:PORT`.
    address: String,
    /// `/`, or `/TOKEN/`.
    root: String,
    folder: Folder,
    process: Talk,
}

struct Answer {
    status: u16,
    head: String,
    body: String,
}

impl Answer {
    #[track_caller]
    fn json(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Server {
    fn start(flags: &str) -> Server {
        let folder = Folder::new();
        let mut process = folder.talk(&format!("serve --port 0 {flags}"));
        let url = process.hear()["url"].as_str().unwrap().replace("http://", "");
        let (address, root) = url.split_at(url.find('/').unwrap());
        let port = address.rsplit(':').next().unwrap();
        Server { address: format!("127.0.0.1:{port}"), root: root.into(), folder, process }
    }

    /// `headers` come in place of the usual ones of their names.
    fn send(&self, start: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        let length = body.len().to_string();
        let usual = [
            ("Host", &*self.address),
            ("Content-Type", "application/json"),
            ("Content-Length", &length),
            ("Connection", "close"),
        ];
        let kept = usual.iter().filter(|(name, _)| headers.iter().all(|(given, _)| given != name));
        let lines: String =
            kept.chain(headers).map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let (mut stream, mut bytes) = (TcpStream::connect(&self.address).unwrap(), Vec::new());
        // A refusal may come, and close the connection, before the whole body has gone.
        _ = stream.write_all(format!("{start} HTTP/1.1\r\n{lines}\r\n{body}").as_bytes());
        _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Answer {
            status: head[9..12].parse().unwrap(),
            head: head.to_lowercase(),
            body: body.into(),
        }
    }

    fn get(&self, path: &str) -> Answer {
        self.send(&format!("GET {}{path}", self.root), &[], "")
    }

    fn post(&self, command: &str, request: Value) -> Answer {
        self.send(&format!("POST {}api/{command}", self.root), &[], &request.to_string())
    }
}

fn example(name: &str) -> String {
    kenning(&format!("examples {name}"), "").exits(0).out
}

#[test]
fn each_route_returns_what_json_prints() {
    let server = Server::start("");
    for (command, file, flags, mut request) in [
        ("yokai plan", "paper-4-3.yokai", "--style paper", json!({"style": "paper"})),
        (
            "yokai plan",
            "paper-4-3.yokai",
            "--goals kenning:own-goals.ken",
            json!({"goals": example("own-goals.ken")}),
        ),
        ("yokai beliefs", "mistakes.yokai", "--as m", json!({"as": "m"})),
        ("yokai state", "slips.yokai", "", json!({})),
        ("yokai score", "won-12.yokai", "", json!({})),
        ("yokai distance", "five-moves.yokai", "--max-moves 3", json!({"max_moves": 3})),
        ("myst notes", "table.clue", "--why Rope --why Plum", json!({"why": ["Rope", "Plum"]})),
        ("clue knows", "five-players.clue", "", json!({})),
        ("myst advise", "table.clue", "--with Lounge", json!({"with": "Lounge"})),
        ("myst ssa", "star.cnf", "", json!({})),
        ("solve", "queens.ken", "-D n=5 --count", json!({"define": ["n=5"], "count": true})),
        ("belief ask", "cards.ken", "--why", json!({"why": true})),
        ("belief translate", "learning.ken", "", json!({})),
        ("belief plan", "cards.ken", "", json!({})),
        ("seek solve", "corridor.yml", "", json!({})),
        ("seek crosscheck", "paper-f.cnf", "", json!({})),
        ("cops solve", "stakeout.game", "", json!({})),
        ("ctlk check", "muddy-3.ispl", "--recall states", json!({"recall": "states"})),
        ("eleusis guess", "layout.txt", "", json!({})),
        ("sat backbone", "hands.cnf", "", json!({})),
        ("graph info", "downhill.walk", "", json!({})),
    ] {
        let text = example(file);
        let printed = kenning(&format!("{command} - {flags} --json"), &text).exits(0).out;
        request["text"] = text.into();
        let answer = server.post(&command.replace(' ', "/"), request);
        assert_eq!((answer.status, untimed(&answer.body)), (200, untimed(&printed)), "{command}");
    }
    let printed = kenning("cops number petersen --json", "").json(0);
    assert_eq!(server.post("cops/number", json!({"graph": "petersen"})).json(200), printed);
    let printed = kenning("yokai deal --seed 7 --json", "").json(0);
    assert_eq!(server.post("yokai/deal", json!({"seed": 7})).json(200), printed);
}

/// A route must know each flag of its command, except those that name a file to write or a prompt.
#[test]
fn every_command_has_a_route_with_its_flags() {
    const LOCAL: [&str; 10] =
        ["csv", "draw", "emit", "emit_only", "help", "live", "merge", "proof", "raw", "save"];
    let (server, mut commands, mut routes) = (Server::start(""), vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = kenning(&format!("{command} --help"), "").exits(0).out;
        if let Some((_, list)) = help.split_once("Commands:\n") {
            let names = list.lines().take_while(|line| !line.is_empty());
            let names = names.filter(|line| !line.starts_with("   "));
            let names = names.filter_map(|line| line.split_whitespace().next());
            let closed = ["completions", "fit", "generate", "help", "play", "serve"];
            let open = names.filter(|name| !closed.contains(name));
            commands.extend(open.map(|name| format!("{command} {name}").trim().to_owned()));
            continue;
        }
        let mut request = match &*command {
            "examples" | "yokai deal" | "yokai compare" => json!({}),
            "myst value" => json!({"hidden": "3", "hand": 3}),
            "myst selfplay" => json!({"strategies": "logic"}),
            "eleusis judge" => json!({"text": "", "rule": "true"}),
            "sat check" => json!({"text": "", "model": ""}),
            _ => json!({"text": ""}),
        };
        let heads = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let flags = heads.filter_map(|line| line.get(6..)?.strip_prefix("--")?.split(' ').next());
        let keys: Vec<_> = flags.map(|flag| flag.replace('-', "_")).collect();
        assert!(keys.contains(&"timeout".into()), "{help}");
        for key in keys.into_iter().filter(|key| !LOCAL.contains(&&**key)) {
            request.as_object_mut().unwrap().entry(key).or_insert(Value::Null);
        }
        // The unknown key sorts last, so it is reported only if every other key is known.
        request["zzz"] = Value::Null;
        let answer = server.post(&command.replace(' ', "/"), request).json(400);
        assert_eq!(answer["error"]["message"], "this route has no key `zzz`", "{command}");
        routes += 1;
    }
    assert!(routes >= 35, "{routes}");
}

#[test]
fn a_value_may_be_a_string_or_a_number_as_on_the_command_line() {
    let server = Server::start("");
    for (command, flags, request) in [
        ("yokai deal", "--seed 7 --players 3", json!({"seed": "7", "players": 3})),
        ("myst value", "--hidden 2 --hand 3,4", json!({"hidden": 2, "hand": "3,4"})),
        ("myst value", "--hidden 2 --hand 3,4", json!({"hidden": 2, "hand": [3, 4]})),
        ("seek solve", "path:5 --start 0,2", json!({"graph": "path:5", "start": [0, 2]})),
        ("seek crosscheck", "--exhaustive 1,2", json!({"exhaustive": "1,2"})),
        (
            "sat solve",
            "kenning:hands.cnf --assume=-1",
            json!({"graph": "kenning:hands.cnf", "assume": -1}),
        ),
        (
            "cops solve",
            "path:3 --cops 1 --robber drunk --detect 0.5 --exact",
            json!({"graph": "path:3", "cops": 1, "robber": "drunk", "detect": 0.5, "exact": true}),
        ),
    ] {
        let printed = kenning(&format!("{command} {flags} --json"), "").out;
        let answer = server.post(&command.replace(' ', "/"), request);
        assert_eq!((answer.status, untimed(&answer.body)), (200, untimed(&printed)), "{command}");
    }
}

fn untimed(lines: &str) -> Vec<Value> {
    let mut objects: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    for object in &mut objects {
        object.as_object_mut().unwrap().retain(|key, _| !key.contains("seconds"));
    }
    objects
}

#[test]
fn bad_input_is_400_with_the_error_of_the_command_line() {
    let (server, text) = (Server::start(""), "players Ann Bob\nAnn: look 17\n");
    let printed = kenning("yokai plan - --json", text).json(2);
    assert_eq!(server.post("yokai/plan", json!({"text": text})).json(400), printed);
    for request in [
        json!([]),
        json!({}),
        json!({"text": "p", "cuont": true}),
        json!({"text": "p", "count": "yes"}),
        json!({"text": "p", "cuont": null}),
        json!({"text": "p", "json": "yes"}),
    ] {
        assert!(server.post("solve", request).json(400)["error"]["hint"].is_string());
    }
    let list = server.post("solve", json!({"text": ["p"]})).json(400);
    assert_eq!(list["error"]["hint"], "it takes one string");
    for command in ["nothing", "yokai", "yokai/play", "serve", "answer", "completions", "--help"] {
        assert_eq!(server.post(command, json!({})).status, 404, "{command}");
    }
    assert!(server.get("clue/").head.contains("location: ../clue"));
    assert_eq!((server.get("api/solve").status, server.get("nothing").status), (405, 404));
}

#[test]
fn a_request_can_name_no_file_and_no_program() {
    let (server, game) = (Server::start(""), example("paper-4-3.yokai"));
    // The server runs in this folder, so each of these would be found.
    let files =
        [("edges", "a b\n"), ("facts.ken", "p\n"), ("goals.ken", &example("own-goals.ken"))];
    files.iter().for_each(|(name, text)| server.folder.write(name, text));
    for (command, request) in [
        ("graph/info", json!({"graph": "edges"})),
        ("cops/number", json!({"graph": "./edges"})),
        ("solve", json!({"file": "facts.ken"})),
        ("solve", json!({"text": "#include \"facts.ken\"\n"})),
        ("seek/solve", json!({"text": "graph: edges\nstart: [a, b]\n"})),
        ("yokai/plan", json!({"text": game, "goals": "goals.ken"})),
        ("yokai/selfplay", json!({"games": 1, "style": ["goals:goals.ken"]})),
        ("yokai/selfplay", json!({"games": 1, "style": "external:touch made"})),
        ("solve", json!({"text": "p", "solver": "external:touch made"})),
        ("solve", json!({"text": "p", "emit": "made"})),
        ("sat/solve", json!({"text": "p cnf 1 2\n1 0\n-1 0\n", "proof": "made"})),
        ("seek/solve", json!({"text": example("corridor.yml"), "draw": "made"})),
        (
            "myst/selfplay",
            json!({"strategies": ["logic", "logic", "logic"], "games": 1, "save": "made"}),
        ),
        ("myst/notes", json!({"text": example("table.clue"), "live": true})),
    ] {
        assert_eq!(server.post(command, request.clone()).status, 400, "{command} {request}");
    }
    assert_eq!(server.folder.files(), files.len());
    server.post("solve", json!({"text": "#include \"kenning:zebra.ken\"\n"})).json(200);
}

#[test]
fn each_guard_has_its_status_and_the_server_goes_on() {
    let server = Server::start("--timeout 0.5");
    let with = |header| server.send("POST /api/solve", &[header], r#"{"text": "p"}"#).status;
    let elsewhere = server.address.replace("127.0.0.1", "example.org");
    assert_eq!(with(("Host", &elsewhere)), 403);
    assert_eq!(with(("Host", "127.0.0.1:1")), 403);
    assert_eq!(with(("Origin", "http://example.org")), 403);
    assert_eq!(with(("Origin", "null")), 403);
    assert_eq!(with(("Content-Type", "text/plain")), 415);
    assert_eq!(server.post("solve", json!({"text": " ".repeat(1 << 20)})).status, 413);
    assert!(
        server.post("sat/solve", json!({"text": pigeons(), "timeout": 1000})).json(422)["limit"]
            .is_string()
    );

    let server = Server::start("");
    let with = |header| server.send("POST /api/solve", &[header], r#"{"text": "p"}"#).status;
    let (own, named) =
        (format!("http://{}", server.address), server.address.replace("127.0.0.1", "localhost"));
    assert_eq!((with(("Origin", &own)), with(("Host", &named))), (200, 200));
    assert!(
        server.post("cops/solve", json!({"graph": "grid:60x60", "cops": 3})).json(422)["limit"]
            .is_string()
    );
    assert_eq!(server.get("").status, 200);
}

#[test]
fn beyond_loopback_everything_needs_the_token() {
    let server = Server::start("--host 0.0.0.0");
    assert_eq!(server.root.len(), 34);
    assert_eq!((server.get("clue").status, server.post("examples", json!({})).status), (200, 200));
    let wrong = format!("GET /{}/clue", "0".repeat(32));
    for start in ["GET /", "GET /clue", "GET /style.css", "POST /api/examples", &wrong] {
        assert_eq!(server.send(start, &[], "{}").status, 403, "{start}");
    }
    assert_ne!(Server::start("--host 0.0.0.0").root, server.root);
}

#[test]
fn the_pages_forbid_inline_script() {
    let server = Server::start("");
    for path in ["", "yokai", "clue", "logic"] {
        let page = server.get(path);
        assert!(
            page.status == 200 && page.head.contains("default-src 'none'; script-src 'self';"),
            "{path}"
        );
    }
}

#[test]
fn no_answer_in_a_game_of_yokai_holds_an_unseen_colour() {
    let server = Server::start("");
    let mut table = server
        .post("page/yokai", json!({"text": "players You Oni Kappa\nme You\nseed 5\n"}))
        .json(200);
    let mut looked = Vec::new();
    while table["score"].is_null() {
        let text = table["text"].as_str().unwrap().to_owned();
        for line in text.lines() {
            assert!(!line.starts_with("deal") && !line.starts_with("pile"), "{line}");
            assert!(line.starts_with("You:") || !line.contains('='), "{line}");
        }
        for (card, face) in (1..).zip(table["faces"].as_array().unwrap()) {
            assert_eq!(face.is_string(), looked.contains(&card), "card {card} in {text}");
        }
        assert_eq!(server.post("page/replay", json!({"text": text})).status, 400);
        // The advice is the same for one who knows neither the seed nor the machines' colours.
        let [plan, blind] = [text.clone(), text.replace("seed 5\n", "")]
            .map(|text| server.post("yokai/plan", json!({"text": text})).json(200));
        assert_eq!(plan, blind);
        let act = plan["actions"][0].as_str().unwrap();
        looked.extend(act.strip_prefix("look ").map(|card| card.parse::<usize>().unwrap()));
        table = server.post("page/yokai", json!({"text": text, "act": act})).json(200);
    }
    assert!(looked.len() >= 4);
    assert_eq!(
        table["score"],
        kenning("yokai score - --json", table["text"].as_str().unwrap()).json(0)
    );
}

impl Server {
    /// A connection on which a request has begun, with these further bytes.
    fn stalled(&self, rest: &str) -> TcpStream {
        let (mut stream, Server { address, root, .. }) =
            (TcpStream::connect(&self.address).unwrap(), self);
        let head = format!(
            "POST {root}api/solve HTTP/1.1\r\nHost: {address}\r\nContent-Type: application/json\r\n"
        );
        stream.write_all((head + rest).as_bytes()).unwrap();
        stream
    }
}

fn everything(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    _ = stream.read_to_end(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

#[test]
fn stalled_requests_keep_nobody_out_and_are_ended() {
    let server = Server::start("");
    let half_a_header = server.stalled("Content-Le");
    let mut uploads: Vec<_> =
        (0..200).map(|_| server.stalled("Content-Length: 100\r\n\r\n{")).collect();
    assert_eq!(server.post("solve", json!({"text": "p"})).status, 200);
    assert!(
        everything(server.stalled("Content-Length: 2000000\r\n\r\n")).starts_with("HTTP/1.1 413")
    );
    assert!(!everything(half_a_header).contains("200"));
    assert!(everything(uploads.remove(0)).starts_with("HTTP/1.1 408"));
}

#[test]
fn a_record_keeps_the_style_of_its_machines() {
    let (server, start) = (Server::start(""), "players You Oni\nme Oni\nseed 5\n");
    let played =
        |text: String| server.post("page/yokai", json!({"text": text})).json(200)["text"].clone();
    let paper = played(format!("{start}style paper\n"));
    assert_ne!(paper.as_str().unwrap().replace("style paper\n", ""), played(start.into()));
    let folder = Folder::new();
    folder.write("game.yokai", format!("{start}style paper\n"));
    folder.run("yokai play game.yokai", "").exits(0);
    assert_eq!(paper, folder.read("game.yokai"));
    folder.run("yokai play --style casual --save new.yokai", "").exits(0);
    assert!(folder.read("new.yokai").contains("\nstyle casual\n"));
    assert_eq!(server.post("page/yokai", json!({"text": "# Nothing.\n"})).status, 400);
}

#[test]
fn every_mark_of_a_clue_grid_has_steps_that_end_in_it() {
    let server = Server::start("");
    for name in ["table.clue", "five-cycle.clue"] {
        let text = kenning(&format!("examples {name}"), "").out;
        let notes = server.post("clue/notes", json!({"text": text})).json(200);
        for card in notes["cards"].as_array().unwrap() {
            let places = card["places"].as_array().unwrap();
            for holder in notes["holders"].as_array().unwrap() {
                let is_open = places.len() > 1 && places.iter().any(|it| it["holder"] == *holder);
                let answer = server.post(
                    "page/steps",
                    json!({"text": text, "card": card["name"], "holder": holder}),
                );
                let answer = answer.json(if is_open { 400 } else { 200 });
                if let Some(steps) = answer["steps"].as_array() {
                    let last = steps.last().unwrap()["conclusion"].as_str().unwrap();
                    let names = [&card["name"], holder].map(|it| it.as_str().unwrap());
                    let last = last.replace("face up", "on the table");
                    assert!(names.iter().all(|name| last.contains(name)), "{answer}");
                }
            }
        }
    }
}

#[test]
fn every_strategy_that_the_page_offers_has_advice_on_a_new_game() {
    let (server, text) = (Server::start(""), "players You Kappa\nme You\nseed 7\n");
    let library = server.post("page/library", json!({})).json(200);
    for file in library["strategies"].as_array().unwrap() {
        let plan =
            server.post("page/advice", json!({"text": text, "goals": file["text"]})).json(200);
        assert_eq!(plan["steps"][0]["act"]["kind"], "look", "{}", file["name"]);
        if file["name"] == "own-goals.ken" {
            assert_eq!(plan["comments"]["show"], "the colour of any card");
            assert_eq!(plan["comments"]["any"], "Some card moves.");
        }
    }
}

#[test]
fn every_file_that_the_logic_page_offers_has_an_answer() {
    let server = Server::start("");
    let library = server.post("page/library", json!({})).json(200);
    for file in library["logic"].as_array().unwrap() {
        let outline = server.post("page/outline", json!({"text": file["text"]})).json(200);
        for question in outline["questions"].as_array().unwrap() {
            let sheet = server
                .post("page/logic", json!({"text": file["text"], "question": question}))
                .json(200);
            assert!(sheet["findings"][0]["verdict"].is_string(), "{}", file["name"]);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn workers_end_when_the_server_is_killed() {
    let mut server = Server::start("");
    let body = json!({"text": "bigand $i in [0..30]: atleast(1,p($i,[1..30])) atmost(1,p([0..30],$i)) end"}).to_string();
    let _request = server.stalled(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    let (id, pause) =
        (server.process.child.id(), || std::thread::sleep(std::time::Duration::from_millis(20)));
    let read = |path: String| std::fs::read_to_string(path).unwrap_or_default();
    let until = |done: &dyn Fn() -> bool| {
        while !done() {
            pause()
        }
    };
    until(&|| !read(format!("/proc/{id}/task/{id}/children")).is_empty());
    let worker = read(format!("/proc/{id}/task/{id}/children"));
    let status = || read(format!("/proc/{}/status", worker.trim()));
    // It is at work once it has its watchdog, which is its third thread.
    until(&|| status().contains("Threads:\t3"));
    server.process.child.kill().unwrap();
    server.process.child.wait().unwrap();
    let ticks = || {
        read(format!("/proc/{}/stat", worker.trim()))
            .split(' ')
            .nth(13)
            .map_or(0, |it| it.parse().unwrap())
    };
    let (before, most) = (ticks(), std::cell::Cell::new(0));
    until(&|| {
        most.set(ticks().max(most.get()));
        status().is_empty() || status().contains("zombie")
    });
    assert!(most.get() < before + 200, "the worker went on computing");
}
