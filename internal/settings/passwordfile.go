package settings

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// A file that is rewritten in place is empty or missing for a moment, so a read that fails is repeated.
const (
	rereadFor   = time.Second
	rereadEvery = 20 * time.Millisecond
)

// PasswordFile is a file that holds one password, which may change. Its errors
// leave out the path, since people put the password itself there by mistake.
type PasswordFile struct{ setting, path string }

// PasswordFile returns the file that s names, and the password that it holds now.
func (s Setting) PasswordFile() (file PasswordFile, password string, err error) {
	path, err := absolute(s.Path())
	if err != nil {
		return file, "", fmt.Errorf("%s is a relative path, and the working directory is unknown: %w", s.Name, err)
	}
	file = PasswordFile{s.Name, path}
	password, err = file.readOnce()
	return file, password, err
}

// absolute lets a path outlast a change of directory. It keeps symbolic links, which Kubernetes swaps to update a secret.
func absolute(path string) (string, error) {
	if !strings.HasPrefix(path, "..") {
		return filepath.Abs(path)
	}
	dir, err := os.Getwd() // it may end in a link, whose parent Abs would take for the directory's
	return dir + string(filepath.Separator) + path, err
}

// IsSet reports whether f names a file.
func (f PasswordFile) IsSet() bool { return f.path != "" }

// Read returns the password that the file holds now.
func (f PasswordFile) Read(ctx context.Context) (string, error) {
	giveUp := time.Now().Add(rereadFor)
	for {
		password, err := f.readOnce()
		if err == nil || time.Now().After(giveUp) {
			return password, err
		}
		select {
		case <-time.After(rereadEvery):
		case <-ctx.Done():
			return "", fmt.Errorf("%w (%w)", err, ctx.Err())
		}
	}
}

func (f PasswordFile) readOnce() (string, error) {
	// A pipe can be read only once, and may block.
	if info, err := os.Stat(f.path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s names a directory, pipe or device; give the path of a regular file", f.setting)
	}
	data, err := Setting{f.setting, f.path}.readFile(true)
	if err != nil {
		return "", err
	}
	password, err := passwordIn(data)
	if err != nil {
		return "", fmt.Errorf("%s names a file that %w", f.setting, err)
	}
	return password, nil
}

// passwordIn returns the only line, with its spaces and without a byte-order mark.
// It rejects what cannot be a password, which would only bring a lock-out nearer.
func passwordIn(data []byte) (string, error) {
	text := strings.TrimPrefix(fromUTF16(data), "\ufeff")
	password, otherLines, _ := strings.Cut(strings.ReplaceAll(text, "\r", "\n"), "\n")
	switch {
	case !utf8.ValidString(text), strings.Contains(text, "\x00"):
		return "", errors.New("is not UTF-8 text; save it as UTF-8")
	case strings.TrimSpace(text) == "":
		return "", errors.New("is empty")
	case strings.TrimSpace(otherLines) != "":
		return "", errors.New("has several lines; keep only the password in it")
	}
	return password, nil
}

// fromUTF16 converts text that is marked as UTF-16, as Windows PowerShell writes it, and leaves other text as it is.
func fromUTF16(data []byte) string {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		order = binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")):
		order = binary.BigEndian
	}
	if order == nil || len(data)%2 != 0 {
		return string(data)
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}
