package settings

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

func openPasswordFile(t *testing.T, path string) PasswordFile {
	t.Helper()
	file, _, err := Setting{"FILE", path}.PasswordFile()
	OK(t, err)
	return file
}

func symlink(t *testing.T, target, name string) {
	t.Helper()
	if err := os.Symlink(target, name); err != nil {
		t.Skip(err) // Windows needs a privilege for it
	}
}

func TestPasswordFileInEveryForm(t *testing.T) {
	write := inHome(t)
	for contents, want := range map[string]string{
		"pw": "pw", "pw\n": "pw", "pw\r\n": "pw", "pw\r": "pw", "pw\n \n\n": "pw", "\ufeffpw\r\n": "pw",
		" two words \r\n": " two words ", `"#pä$s\n"`: `"#pä$s\n"`,
		"\xff\xfep\x00\xe4\x00\r\x00\n\x00": "pä", "\xfe\xff\x00p\xd8\x3d\xdd\x11": "p🔑",
	} {
		Equal(t, Must(openPasswordFile(t, write(contents)).Read(t.Context())), want)
	}
}

func TestUnusablePasswordFile(t *testing.T) {
	write := inHome(t)
	for path, phrase := range map[string]string{
		"hunter2":                     "names no file that can be read",
		"hunter2.txt":                 "names no file that can be read",
		t.TempDir():                   "regular file",
		write(""):                     "is empty",
		write("\ufeff \r\n"):          "is empty",
		write("hunter2\nuser: admin"): "several lines",
		write("\nhunter2"):            "several lines",
		write("hunter2\xe4"):          "UTF-8",
		write("p\x00w\x00"):           "UTF-8",
		write("\xff\xfep\x00w"):       "UTF-8",
	} {
		_, _, err := Setting{"FILE", path}.PasswordFile()
		if err == nil || !strings.HasPrefix(err.Error(), "FILE ") || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("want FILE, %q and no password: %v", phrase, err)
		}
	}
}

func TestRelativePasswordFile(t *testing.T) {
	t.Run("outlasts a change of directory", func(t *testing.T) {
		Home(t, "password=pw")
		file := openPasswordFile(t, "password")
		Home(t, "password=another")
		Equal(t, Must(file.Read(t.Context())), "pw")
	})
	t.Run("above a linked directory", func(t *testing.T) {
		Home(t, "releases/password=pw", "releases/1/program=", "password=another")
		symlink(t, filepath.Join("releases", "1"), "current")
		t.Chdir(Must(filepath.Abs("current")))
		Equal(t, Must(openPasswordFile(t, "../password").Read(t.Context())), string(Must(os.ReadFile("../password"))))
	})
}

func TestPasswordFileOfAKubernetesSecret(t *testing.T) {
	Home(t, "..1/password=first", "..2/password=second")
	symlink(t, "..1", "..data")
	symlink(t, filepath.Join("..data", "password"), "password")
	file := openPasswordFile(t, "password")
	Equal(t, Must(file.Read(t.Context())), "first")

	symlink(t, "..2", "..data_tmp")
	OK(t, os.Rename("..data_tmp", "..data"))
	OK(t, os.RemoveAll("..1"))
	Equal(t, Must(file.Read(t.Context())), "second")
}

func TestPasswordFileThatIsBeingRewritten(t *testing.T) {
	for phrase, begin := range map[string]func(string) error{
		"is empty":      func(path string) error { return os.Truncate(path, 0) },
		"names no file": os.Remove,
	} {
		Bubble(t, phrase, func(t *testing.T) {
			Home(t, "password=first")
			file := openPasswordFile(t, "password")
			OK(t, begin("password"))

			ctx, cancel := context.WithTimeout(t.Context(), rereadFor/2)
			defer cancel()
			Equal(t, errors.Is(Err(file.Read(ctx)), context.DeadlineExceeded), true)

			start := time.Now()
			Equal(t, strings.Contains(Err(file.Read(t.Context())).Error(), phrase), true)
			Equal(t, time.Since(start).Round(100*time.Millisecond), time.Second)

			time.AfterFunc(rereadFor/2, func() { _ = os.WriteFile("password", []byte("second"), 0o600) })
			Equal(t, Must(file.Read(t.Context())), "second")
		})
	}
}
