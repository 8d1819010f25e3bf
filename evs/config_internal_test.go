package evs

import (
	"reflect"
	"testing"
)

func TestEverySettingIsCopiedBothWays(t *testing.T) {
	var cfg Config
	for field, value := range reflect.ValueOf(&cfg).Elem().Fields() {
		if value.Kind() == reflect.String {
			value.SetString(field.Name)
		}
	}
	cfg.Options.UserAgent = "test"
	if configOf(cfg.internal()) != cfg {
		t.Error("a field is lost")
	}
}
