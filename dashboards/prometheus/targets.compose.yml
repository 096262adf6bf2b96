# The compose file puts this in place of targets.yml.
- targets: ["convene:8642"]
