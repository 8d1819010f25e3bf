package wire

import "strings"

// DecodeWithCeiling is [Decode] with another memory ceiling, so that tests of it stay small.
func DecodeWithCeiling(text string, into any, ceiling int64) error {
	return (&Reader{ceiling: ceiling}).decode(strings.NewReader(text), into)
}

// CeilingOf is the memory that [Decode] allows a body.
var CeilingOf = ceilingOf
