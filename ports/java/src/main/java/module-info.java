/** Bloom filters whose stored bytes are the same in Rust, Python, JavaScript, Go and Java. */
module maybeset {
    exports maybeset;
}
