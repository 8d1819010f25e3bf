package identity

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestVectors(t *testing.T) {
	var file struct {
		Vectors []struct {
			Name, AK, SK, Method, URL, Body string
			Headers                         map[string]string
			Signed                          string `json:"signed_headers"`
			Want                            string `json:"expected_authorization"`
		}
	}
	testkit.OK(t, json.Unmarshal(testkit.Must(os.ReadFile("testdata/vectors.json")), &file))
	testkit.Equal(t, len(file.Vectors), 10)
	for _, v := range file.Vectors {
		t.Run(v.Name, func(t *testing.T) {
			req := testkit.Must(http.NewRequestWithContext(t.Context(), v.Method, v.URL, nil))
			for name, value := range v.Headers {
				req.Header.Set(name, value)
			}
			testkit.Equal(t, Authorization(req, []byte(v.Body), v.AK, v.SK, strings.Split(v.Signed, ";")), v.Want)
			if strings.HasPrefix(v.Signed, "host") { // the headers that sign chooses
				req.Header.Del(DateHeader)
				sign(req, []byte(v.Body), v.AK, v.SK, testkit.Must(time.Parse(DateLayout, v.Headers[DateHeader])).In(time.FixedZone("", 3600)))
				testkit.Equal(t, req.Header.Get("Authorization"), v.Want)
			}
		})
	}
}
