package maybeset

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
)

// The Marshal methods take a value, since encoders overlook a pointer's methods
// in a struct that is passed by value.

// MarshalBinary returns the filter in the stored format, which every language
// reads. The bytes of a keyed filter contain its secret.
func (f Filter) MarshalBinary() ([]byte, error) {
	parts, err := f.storedParts()
	if err != nil {
		return nil, err
	}
	return bytes.Join(parts, nil), nil
}

// UnmarshalBinary is [FromBytes] on a copy of data. If it fails, f is unchanged.
func (f *Filter) UnmarshalBinary(data []byte) error {
	return f.replaceWith(append([]byte(nil), data...))
}

// MarshalText returns the stored format in standard, padded base64. That makes
// a filter one string in JSON and XML, as maybeset::as_bytes does in Rust.
func (f Filter) MarshalText() ([]byte, error) {
	data, err := f.MarshalBinary()
	if err != nil {
		return nil, err
	}
	text := make([]byte, base64.StdEncoding.EncodedLen(len(data)))
	base64.StdEncoding.Encode(text, data)
	return text, nil
}

// UnmarshalText reads what [Filter.MarshalText] returns. If it fails, f is unchanged.
func (f *Filter) UnmarshalText(text []byte) error {
	if bytes.HasPrefix(text, []byte("{")) {
		return errNotAString
	}
	data := make([]byte, base64.StdEncoding.DecodedLen(len(text)))
	size, err := base64.StdEncoding.Strict().Decode(data, text)
	if err != nil {
		return errorf(ErrNotAFilter, "the text is not standard, padded base64: %v", err)
	}
	return f.replaceWith(data[:size])
}

// UnmarshalJSON reads a string, as [Filter.UnmarshalText] does. As is usual, a
// null changes nothing.
func (f *Filter) UnmarshalJSON(data []byte) error {
	var text *string
	if err := json.Unmarshal(data, &text); err != nil {
		return errNotAString
	}
	if text == nil {
		return nil
	}
	return f.UnmarshalText([]byte(*text))
}

var errNotAString = errorf(ErrNotAFilter,
	`a filter in a message is one base64 string; in Rust, mark its field #[serde(with = "maybeset::as_bytes")]`)

// replaceWith opens data, which nobody else may hold.
func (f *Filter) replaceWith(data []byte) error {
	opened, err := FromBytes(data)
	if err != nil {
		return err
	}
	opened.borrowed = false
	*f = *opened
	return nil
}
