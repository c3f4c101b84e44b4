package ddauthn

//go:generate go run tools.go
