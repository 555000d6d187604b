package envoy.authz

import input.attributes.request.http

# Demonstration keys. A real policy would verify a token.
roles := {"Bearer guest-key": "guest", "Bearer admin-key": "admin"}

role := roles[http.headers.authorization]

default allow := false

allow if {
	http.method == "GET"
	input.parsed_path == ["people"]
	role in {"guest", "admin"}
}

allow if {
	http.method == "POST"
	input.parsed_path == ["people"]
	role == "admin"
	lower(input.parsed_body.name) != "root"
}
