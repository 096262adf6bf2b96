//! The daemon's code flows one way: the web layer depends on the planners, and never the reverse.

use std::fs;
use std::path::Path;

#[test]
fn nothing_in_serve_knows_of_the_web_layer() {
    let mut paths = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src/serve")];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|it| it.unwrap().path()));
        } else {
            let code = fs::read_to_string(&path).unwrap();
            let knows = ["web::", "warp::"].iter().any(|name| code.contains(name));
            assert!(!knows, "{}", path.display());
        }
    }
}
