package ontap_test

import (
	"context"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestPolicyRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH ` + policies + `/P {"enabled":false}`: func(ctx context.Context, c *ontap.Client) error {
			return c.Policies.Update(ctx, "P", ontap.PolicyUpdate{Enabled: new(false)})
		},
		`DELETE ` + policies + `/P`: func(ctx context.Context, c *ontap.Client) error { return c.Policies.Delete(ctx, "P") },
	})
}

func TestCreatePolicyRequest(t *testing.T) {
	c := scripted(t,
		Step{Status: 201, Header: location("https://cluster.invalid" + policies + "/P"), Want: `POST ` + policies + `?return_records=true {"comment":"policy comment",` +
			`"copies":[{"count":5,"prefix":"xyz","retention_period":"PT20M","schedule":{"name":"5min"}}],"enabled":true,"name":"new_policy","svm":{"name":"vs0"}}`},
		Step{Want: "GET " + policies + "/P", Body: `{"uuid":"P"}`})
	Equal(t, Must(c.Policies.Create(t.Context(), ontap.PolicyCreate{
		Name: "new_policy", Enabled: new(true), Comment: "policy comment", SVM: ontap.Ref{Name: "vs0"},
		Copies: []ontap.PolicyScheduleCreate{{Schedule: ontap.Ref{Name: "5min"}, Count: 5, Prefix: "xyz", RetentionPeriod: ontap.RetainMinutes(20)}},
	})).UUID, "P")
}

func TestBadPolicyInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	policy := func(copies ...ontap.PolicyScheduleCreate) error {
		return Err(c.Policies.Create(ctx, ontap.PolicyCreate{Name: "p", Copies: copies}))
	}
	hourly := ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "hourly"}, Count: 1}
	checkInvalid(t, map[string][]error{
		"changes nothing":   {c.Policies.Update(ctx, "P", ontap.PolicyUpdate{})},
		"has no schedule":   {policy()},
		"set Count":         {policy(ontap.PolicyScheduleCreate{Schedule: hourly.Schedule})},
		"set Schedule.Name": {policy(ontap.PolicyScheduleCreate{Count: 1})},
		"given twice":       {policy(hourly, hourly)},
		"different Prefix":  {policy(hourly, ontap.PolicyScheduleCreate{Schedule: ontap.Ref{Name: "daily"}, Count: 1, Prefix: "hourly"})},
	})
}
