/** Bloom filters that Rust, Python, JavaScript and Go also read and write. Start at {@link maybeset.Filter}. */
package maybeset;
