# Where the daemon listens.
- targets: ["127.0.0.1:8642"]
