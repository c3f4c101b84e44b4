package ddauthn_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/ddauthn/ddauthn"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

type env = map[string]string

func TestSiteAndCredentialsReachTheRequest(t *testing.T) {
	type options = []ddauthn.Option
	for name, tc := range map[string]struct {
		env  env
		opts options
		want string // host|API key|application key|authorization
	}{
		"keys":              {env{"DD_API_KEY": "a", "DD_APP_KEY": "b", "DATADOG_API_KEY": "x"}, nil, "api.datadoghq.com|a|b|"},
		"file leftovers":    {env{"DD_SITE": `"EU"`, "DD_API_KEY": "\ufeffa\r\n", "DD_APP_KEY": " 'b'\n"}, nil, "api.datadoghq.eu|a|b|"},
		"terraform's names": {env{"DD_API_KEY": `""`, "DATADOG_API_KEY": "a", "DATADOG_APP_KEY": "b"}, nil, "api.datadoghq.com|a|b|"},
		"token wins":        {env{"DD_API_KEY": "a", "DD_APP_KEY": "b", "DD_BEARER_TOKEN": "t\n"}, nil, "api.datadoghq.com|||Bearer t"},
		"access token":      {env{"DD_ACCESS_TOKEN": "t"}, nil, "api.datadoghq.com|||Bearer t"},
		"token as a key":    {env{"DD_API_KEY": "a", "DD_APP_KEY": "ddpat_b"}, nil, "api.datadoghq.com|a|ddpat_b|"},
		"options override": {
			env{"DD_SITE": "nonsense", "DD_BEARER_TOKEN": "t"},
			options{ddauthn.WithSite("us5"), ddauthn.WithKeys("a", "b")}, "api.us5.datadoghq.com|a|b|",
		},
		"terraform's token":             {env{"DATADOG_BEARER_TOKEN": "t"}, nil, "api.datadoghq.com|||Bearer t"},
		"keys before terraform's token": {env{"DATADOG_BEARER_TOKEN": "t", "DATADOG_API_KEY": "a", "DD_APP_KEY": "b"}, nil, "api.datadoghq.com|a|b|"},
		"other tokens before it":        {env{"DATADOG_BEARER_TOKEN": "t", "DD_ACCESS_TOKEN": "u"}, nil, "api.datadoghq.com|||Bearer u"},
		"token option wins":             {nil, options{ddauthn.WithToken("t"), nil, ddauthn.WithKeys("a", "b")}, "api.datadoghq.com|||Bearer t"},
	} {
		t.Run(name, func(t *testing.T) {
			SetEnv(t, tc.env)
			s := Play(OK)
			client, err := ddauthn.NewFromEnv(append(tc.opts, s.Option())...)
			NoError(t, err)
			NoError(t, ErrorOf(client.Get(t.Context(), ID)))
			h := s.Sent[0].Header
			Equal(t, strings.Join([]string{s.Sent[0].URL.Host, h.Get("DD-API-KEY"), h.Get("DD-APPLICATION-KEY"), h.Get("Authorization")}, "|"), tc.want)
		})
	}
}

func TestWhereTheEnvironmentSendsKeys(t *testing.T) {
	const us1, eu, fed, proxy = "api.datadoghq.com", "api.datadoghq.eu", "api.ddog-gov.com", "proxy.example"
	for _, tc := range []struct {
		env  env
		opt  ddauthn.Option
		want string
	}{
		{env{"DATADOG_SITE": "ddog-gov.com"}, nil, fed},
		{env{"DATADOG_SITE": "EU"}, nil, eu},
		{env{"DD_HOST": "https://api.datadoghq.eu/"}, nil, eu},
		{env{"DATADOG_HOST": " 'app.ddog-gov.com'\n"}, nil, fed},
		{env{"DD_SITE": "us1", "DATADOG_SITE": "eu"}, nil, us1},
		{env{"DATADOG_SITE": "eu", "DD_HOST": "ddog-gov.com"}, nil, eu},
		{env{"DD_HOST": "datadoghq.eu", "DATADOG_HOST": "ddog-gov.com"}, nil, eu},
		{env{"DATADOG_SITE": "nonsense", "DD_HOST": "web-1", "DATADOG_HOST": "datadoghq.eu"}, nil, eu},
		{env{"DD_HOST": "eu", "DATADOG_HOST": "us5"}, nil, us1},
		{env{"DD_HOST": "https://proxy.example", "DATADOG_HOST": "localhost:8126"}, nil, us1},
		{env{"DD_HOST": "datadoghq.eu"}, ddauthn.WithSite("us1"), us1},
		{env{"DD_SITE": "eu"}, ddauthn.WithSite(""), eu},
		{env{"DATADOG_SITE": "eu"}, ddauthn.WithSite(` ""`), eu},
		{env{"DDAUTHN_BASE_URL": "https://proxy.example/api/v2/", "DD_SITE": "nonsense"}, nil, proxy},
		{env{"DDAUTHN_BASE_URL": "https://proxy.example"}, ddauthn.WithSite("eu"), proxy},
		{env{"DDAUTHN_BASE_URL": "nonsense"}, ddauthn.WithBaseURL("https://proxy.example"), proxy},
		{env{"DDAUTHN_BASE_URL": " ", "DD_SITE": "eu"}, nil, eu},
	} {
		SetEnv(t, tc.env)
		s := Play(OK)
		client, err := ddauthn.NewFromEnv(tc.opt, ddauthn.WithToken("t"), s.Option())
		NoError(t, err)
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		if got := s.Sent[0].URL.String(); got != "https://"+tc.want+"/api/v2/authn_mappings/"+ID {
			t.Errorf("%v: sent to %s, want %s", tc.env, got, tc.want)
		}
	}
}

func TestKeysDoNotGoToAnotherKeysSite(t *testing.T) {
	const us1, eu, fed = "api.datadoghq.com", "api.datadoghq.eu", "api.ddog-gov.com"
	for name, tc := range map[string]struct {
		env  env // laid over our keys, and another tool's key and site
		opt  ddauthn.Option
		want string
	}{
		"DATADOG_SITE is ignored":   {nil, nil, us1},
		"DATADOG_HOST is ignored":   {env{"DATADOG_SITE": "", "DATADOG_HOST": eu}, nil, us1},
		"beside keys in an option":  {env{"DD_API_KEY": "theirs"}, ddauthn.WithKeys("ours", "b"), us1},
		"DD_HOST still counts":      {env{"DD_HOST": fed}, nil, fed},
		"DD_SITE settles it":        {env{"DD_SITE": "eu"}, nil, eu},
		"WithSite settles it":       {nil, ddauthn.WithSite("eu"), eu},
		"the same key":              {env{"DATADOG_API_KEY": " 'ours'\n"}, nil, eu},
		"the same key in an option": {nil, ddauthn.WithKeys("theirs\n", "b"), eu},
		"their key is in use":       {env{"DD_API_KEY": ""}, nil, eu},
		"no other key":              {env{"DATADOG_API_KEY": ""}, nil, eu},
		"a token is in use":         {env{"DD_BEARER_TOKEN": "t"}, nil, eu},
	} {
		t.Run(name, func(t *testing.T) {
			variables := env{"DD_API_KEY": "ours", "DD_APP_KEY": "b", "DATADOG_API_KEY": "theirs", "DATADOG_SITE": "eu"}
			maps.Copy(variables, tc.env)
			SetEnv(t, variables)
			s := Play(OK)
			client, err := ddauthn.NewFromEnv(tc.opt, s.Option())
			NoError(t, err)
			NoError(t, ErrorOf(client.Get(t.Context(), ID)))
			Equal(t, s.Sent[0].URL.Host, tc.want)
		})
	}
}

func TestARefusalNamesTheSettingsInUse(t *testing.T) {
	type options = []ddauthn.Option
	source := ddauthn.WithTokenSource(func(context.Context) (string, error) { return APIKey, nil })
	for _, tc := range []struct {
		env               env
		opts              options
		site, credentials string
	}{
		{env{"DD_API_KEY": "a", "DD_APP_KEY": "b", "DD_ACCESS_TOKEN": APIKey}, nil, "site is the default", "DD_ACCESS_TOKEN"},
		{env{"DD_SITE": "eu", "DD_API_KEY": APIKey, "DATADOG_APP_KEY": AppKey}, nil, "site is from DD_SITE", "DD_API_KEY and DATADOG_APP_KEY"},
		{env{"DATADOG_HOST": "datadoghq.eu", "DATADOG_BEARER_TOKEN": APIKey}, nil, "site is from DATADOG_HOST", "DATADOG_BEARER_TOKEN"},
		{env{"DD_SITE": "eu", "DD_BEARER_TOKEN": "t"}, options{ddauthn.WithSite("us5"), ddauthn.WithKeys(APIKey, AppKey)}, "site is from WithSite", "WithKeys"},
		{env{"DDAUTHN_BASE_URL": "https://proxy.example"}, options{ddauthn.WithSite("eu"), ddauthn.WithToken(APIKey)}, "base URL is from DDAUTHN_BASE_URL", "WithToken"},
		{nil, options{ddauthn.WithBaseURL("https://proxy.example"), source, ddauthn.WithKeys("a", "b")}, "base URL is from WithBaseURL", "WithTokenSource"},
	} {
		SetEnv(t, tc.env)
		for _, status := range []int{401, 403} {
			client, err := ddauthn.NewFromEnv(append(tc.opts, Play(Answer(status, "")).Option())...)
			NoError(t, err)
			for _, call := range Calls {
				err := call(t.Context(), client)
				WantText(t, err, "(the "+tc.site+", and the credentials are from "+tc.credentials+";")
				WantHidden(t, err, APIKey, AppKey)
			}
		}
	}
}

func TestANewClientSharesTheConnections(t *testing.T) {
	peers := make(chan string, 2)
	url := Serve(t, func(w http.ResponseWriter, r *http.Request) {
		peers <- r.RemoteAddr
		w.WriteHeader(http.StatusNoContent)
	})
	for _, key := range []string{"old", "new"} {
		NoError(t, NewClient(t, ddauthn.WithBaseURL(url), ddauthn.WithKeys(key, key)).Delete(t.Context(), ID))
	}
	Equal(t, <-peers, <-peers)
}

func TestNewReadsNoEnvironment(t *testing.T) {
	SetEnv(t, env{"DD_SITE": "eu", "DD_BEARER_TOKEN": "t", "DDAUTHN_BASE_URL": "https://proxy.example"})
	WantText(t, ErrorOf(ddauthn.New()), "no credentials")
	s := Play(OK)
	NoError(t, ErrorOf(s.Client(t).Get(t.Context(), ID)))
	Equal(t, s.Sent[0].URL.Host, "api.datadoghq.com")
}

func TestConstructorNamesWhatIsWrong(t *testing.T) {
	for _, tc := range []struct {
		env  env
		opt  ddauthn.Option
		want string
	}{
		{nil, nil, "DD_API_KEY DD_APP_KEY DD_BEARER_TOKEN WithKeys WithToken"},
		{env{"DD_API_KEY": APIKey}, nil, "DD_APP_KEY WithKeys missing"},
		{env{"DATADOG_API_KEY": APIKey + "\nx", "DD_APP_KEY": AppKey}, nil, "DATADOG_API_KEY WithKeys character"},
		{env{"DD_ACCESS_TOKEN": "Bearer " + APIKey}, nil, "DD_ACCESS_TOKEN WithToken space"},
		{env{"DD_SITE": APIKey, "DD_BEARER_TOKEN": APIKey}, nil, "DD_SITE unknown"},
		{env{"DD_BEARER_TOKEN": APIKey}, ddauthn.WithKeys("", ""), "DD_API_KEY DD_APP_KEY WithKeys"},
		{nil, ddauthn.WithKeys("<API-KEY>", AppKey), "DD_API_KEY WithKeys"},
		{nil, ddauthn.WithToken(" "), "DD_BEARER_TOKEN WithToken"},
		{nil, ddauthn.WithSite("https://acme.datadoghq.com/?api_key=" + APIKey), "WithSite acme.datadoghq.com"},
		{env{"DDAUTHN_BASE_URL": "http://proxy.example/" + APIKey}, nil, "DDAUTHN_BASE_URL https"},
		{env{"DATADOG_BEARER_TOKEN": "a b"}, nil, "DATADOG_BEARER_TOKEN space"},
		{nil, ddauthn.WithTokenSource(nil), "WithTokenSource"},
		{nil, ddauthn.WithHTTPClient(nil), "WithHTTPClient"},
		{nil, ddauthn.WithMaxRetries(-1), "WithMaxRetries"},
		{nil, ddauthn.WithTimeout(0), "WithTimeout"},
		{nil, ddauthn.WithUserAgent("a\nb"), "WithUserAgent"},
	} {
		SetEnv(t, tc.env)
		client, err := ddauthn.NewFromEnv(tc.opt)
		WantText(t, err, strings.Fields(tc.want)...)
		WantHidden(t, err, APIKey, AppKey)
		if client != nil {
			t.Errorf("got a client together with the error %v", err)
		}
	}
}

func TestAnAccessTokenGivenAsAKeyIsPointedToItsVariable(t *testing.T) {
	for _, tc := range []struct {
		env     env
		opt     ddauthn.Option
		pointed bool
	}{
		{env{"DD_APP_KEY": "ddpat_" + AppKey}, nil, true},
		{env{"DATADOG_APP_KEY": " 'ddsat_" + AppKey + "'\n"}, nil, true},
		{env{"DD_API_KEY": "ddpat_" + AppKey}, nil, true},
		{nil, ddauthn.WithKeys("", "ddsat_"+AppKey), true},
		{env{"DD_APP_KEY": "ddapp_" + AppKey}, nil, false},
	} {
		SetEnv(t, tc.env)
		_, err := ddauthn.NewFromEnv(tc.opt)
		WantText(t, err, "no usable", "missing")
		WantHidden(t, err, AppKey, "ddpat", "ddsat")
		if strings.Contains(err.Error(), "DD_BEARER_TOKEN or WithToken") != tc.pointed {
			t.Errorf("error = %v; want it to point to DD_BEARER_TOKEN: %t", err, tc.pointed)
		}
	}
}

func TestAMockInDefaultTransportNeedsTheDefaultClient(t *testing.T) {
	mock := Play(OK)
	defer func(original http.RoundTripper) { http.DefaultTransport = original }(http.DefaultTransport)
	http.DefaultTransport = mock
	server := ddauthn.WithBaseURL(Serve(t, http.NotFound))
	WantIs(t, ErrorOf(NewClient(t, server).Get(t.Context(), ID)), ddauthn.ErrNotFound)
	NoError(t, ErrorOf(NewClient(t, server, ddauthn.WithHTTPClient(http.DefaultClient)).Get(t.Context(), ID)))
}

func TestUserAgent(t *testing.T) {
	for given, want := range map[string]string{"": "ddauthn", "svc/1.0": "svc/1.0"} {
		s := Play(OK)
		NoError(t, ErrorOf(s.Client(t, ddauthn.WithUserAgent(given)).Get(t.Context(), ID)))
		Equal(t, s.Sent[0].UserAgent(), want)
	}
}

func TestTokenSourceIsAskedAtEachAttempt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		errVault := errors.New("vault is sealed")
		asked := 0
		s := Play(Answer(503, ""), OK)
		client := s.Client(t, ddauthn.WithTokenSource(func(context.Context) (string, error) {
			switch asked++; asked {
			case 3:
				return "", errVault
			case 4:
				return "", nil
			}
			return fmt.Sprintf("token-%d\n", asked), nil
		}))
		NoError(t, ErrorOf(client.Get(t.Context(), ID)))
		Equal(t, s.Sent[0].Header.Get("Authorization")+","+s.Sent[1].Header.Get("Authorization"), "Bearer token-1,Bearer token-2")
		WantIs(t, ErrorOf(client.Get(t.Context(), ID)), errVault)
		WantText(t, ErrorOf(client.Get(t.Context(), ID)), "WithTokenSource", "empty")
		s.WantRequests(t, 2)
	})
}

func TestNoRedirectIsFollowed(t *testing.T) {
	elsewhere := Serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") })
	for _, status := range []int{301, 302, 307, 308} {
		url := Serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere, status) })
		callers := &http.Client{}
		for _, call := range Calls {
			for _, opt := range []ddauthn.Option{nil, ddauthn.WithHTTPClient(callers)} {
				WantText(t, WantAPIError(t, call(t.Context(), NewClient(t, ddauthn.WithBaseURL(url), opt)), status), "redirect")
			}
		}
		if callers.CheckRedirect != nil {
			t.Error("WithHTTPClient set CheckRedirect on the caller's own client, not on a copy")
		}
	}
}

// net/http reads HTTPS_PROXY once a process, so the client's half runs in a child.
func TestDefaultTransportHonoursProxy(t *testing.T) {
	if os.Getenv("DDAUTHN_PROXY_CHILD") != "" {
		client := NewClient(t, ddauthn.WithBaseURL("https://datadog.invalid"))
		_, err := client.Get(t.Context(), ID)
		WantText(t, err, "the proxy answered 407 Proxy Authentication Required")
		WantHidden(t, err, "hunter2")
		if errors.As(err, new(*ddauthn.APIError)) {
			t.Errorf("error = %v, want one that is no APIError", err)
		}
		return
	}
	var tunnels atomic.Int32
	proxy := Serve(t, func(w http.ResponseWriter, r *http.Request) {
		tunnels.Add(1)
		Equal(t, r.Method+" "+r.Host+r.Header.Get("DD-API-KEY"), "CONNECT datadog.invalid:443")
		w.WriteHeader(http.StatusProxyAuthRequired)
	})
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "DDAUTHN_PROXY_CHILD=1", "HTTPS_PROXY="+strings.Replace(proxy, "//", "//me:hunter2@", 1), "NO_PROXY=", "no_proxy=")
	if out, err := child.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	Equal(t, tunnels.Load(), 1)
}
