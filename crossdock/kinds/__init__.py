"""One file for each kind of problem. `crossdock.kind` says what such a file provides, and lists them."""
