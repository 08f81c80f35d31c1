//! The files in `formulas/transducers/` do what they say.

use fastrand::Rng;
use mso::Solver;

use crate::{example, fuse, letters, minimize, options, parse, path, run};

fn identity(kind: &str) -> mso::transducer::Transducer {
    parse(&format!("input {kind}; output {kind}; start s; s -> s emit x; end s;"))
}

#[test]
fn each_decoder_undoes_its_encoder() {
    let pipelines = [
        (&["html-escape", "html-unescape"][..], "char"),
        (&["utf8-encode", "utf8-decode"], "char"),
        (&["base64-encode", "base64-decode"], "u8"),
        (&["base64-encode", "wrap", "base64-decode"], "u8"),
    ];
    for (names, kind) in pipelines {
        let fused = fuse(&Vec::from_iter(names.iter().map(|name| example(name))));
        assert_eq!(fused.difference(&identity(kind), &options()).unwrap(), None, "{names:?}");
    }
    let other_way = fuse(&["html-unescape", "html-escape"].map(example));
    let found = other_way.difference(&identity("char"), &options()).unwrap().unwrap();
    assert_eq!(found.input.len(), 1);
}

#[test]
fn the_escaper_is_safe_and_the_sanitizer_is_not() {
    let formula = |name: &str| Solver::default().load(path(name)).unwrap();
    let check = |name, claim| example(name).check(None, formula(claim).main(), &options()).unwrap();
    let safe = check("html-escape", "no-markup.mso");
    assert_eq!((safe.counterexample, safe.warning), (None, None));
    let found = check("strip-parents", "no-parents.mso").counterexample.unwrap();
    assert_eq!((found.input, found.output), (letters("..././"), letters("../")));
}

#[test]
fn utf8_to_utf16_agrees_with_the_standard_library() {
    let stages = ["utf8-decode", "utf16-encode", "little-endian"].map(example);
    let minimal = [minimize(&fuse(&stages))];
    let edges = [
        0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4,
        0xf5,
    ];
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let mut input = String::from_iter((0..rng.usize(..4)).map(|_| rng.char(..))).into_bytes();
        input.extend((0..rng.usize(..5)).map(|_| rng.choice(edges).unwrap()));
        let valid = input.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let expected = Vec::from_iter(valid.encode_utf16().flat_map(u16::to_le_bytes));
        for pipeline in [&stages[..], &minimal] {
            let (output, rejection) = run(pipeline, &input);
            assert_eq!(
                (&output, rejection.is_none()),
                (&expected, valid.len() == input.len()),
                "{input:x?}"
            );
        }
    }
}

#[test]
fn base64_has_the_vectors_of_its_rfc() {
    let vectors = ["", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"];
    for (length, encoded) in vectors.iter().enumerate() {
        assert_eq!(
            run(&[example("base64-encode")], &b"foobar"[..length]),
            (encoded.as_bytes().into(), None)
        );
    }
    let (output, rejection) = run(&[example("base64-decode")], b"Zm9v\nYm*y");
    assert_eq!((&output[..], rejection.unwrap().offset), (&b"foob"[..], 7));
}

#[test]
fn the_csv_column_is_the_third() {
    let csv = "a,b,c,d,e\r\n\"1,\",\"\"\"\",\"say \"\"x\"\", y\"\nshort,one\n,,é";
    let stages = [example("csv-column")];
    for pipeline in [&stages, &[minimize(&stages[0])]] {
        assert_eq!(run(pipeline, csv.as_bytes()), ("c\nsay \"x\", y\né\n".into(), None));
        assert_eq!(
            run(pipeline, "é,\"open".as_bytes()).1.map(|it| (it.offset, it.byte)),
            Some((7, 8))
        );
    }
}
