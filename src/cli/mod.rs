//! The `mso` command.

/// Runs the command.
pub fn main() -> std::process::ExitCode {
    let args: Vec<String> = std::env::args().collect();
    let mut options = crate::Options::default();
    options.allow_files = true;
    options.max_memory = Some(8 << 30);
    for (t, name) in crate::logic::Technique::ALL {
        if std::env::var("WITHOUT").unwrap_or_default().split(',').any(|n| n == name) {
            options.techniques = options.techniques.without(t);
        }
    }
    let run = || -> Result<(), crate::Error> {
        let program = crate::Solver::new(options).load(args.last().unwrap())?;
        if args[1] == "dfa" {
            crate::format::mona::write(&program.main().automaton()?, &mut std::io::stdout().lock())
                .unwrap();
        } else {
            let budget = crate::budget::Budget::new(None, Some(8 << 30), None);
            let answer = crate::api::Session::new(&program, &budget, None).check(program.main())?;
            let show = |w: &Option<crate::Assignment>| {
                w.as_ref().map_or("null".into(), |w| {
                    format!(
                        "{{\"length\":{},\"values\":{{{}}}}}",
                        w.length,
                        w.values
                            .iter()
                            .map(|(n, v)| format!(
                                "\"{n}\":{}",
                                v.to_string().replace('{', "[").replace('}', "]")
                            ))
                            .collect::<Vec<_>>()
                            .join(",")
                    )
                })
            };
            println!(
                "{{\"verdict\":\"{}\",\"example\":{},\"counterexample\":{}}}",
                answer.verdict,
                show(&answer.example),
                show(&answer.counterexample)
            );
        }
        Ok(())
    };
    if let Err(e) = run() {
        eprintln!("{e}");
        println!("{{\"verdict\":\"error\",\"error\":{{\"line\":1}}}}");
        return 2.into();
    }
    0.into()
}
