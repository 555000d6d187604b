package envoy.authz

http := input.attributes.request.http

default allow := false

allow if input.parsed_path == ["shop", "hello"]

allow if input.parsed_path == ["gateway", "closed"]

allow if "ADMIN" in input.identity.roles

allow if {
	input.route.template == "/orders/{id}"
	http.method == "GET"
	"STAFF" in input.identity.roles
}

allow if {
	input.route.template == "/orders/{id}"
	input.route.variables.id == input.identity.name
}

allow if {
	input.route.template == "/fn/items/{sku}"
	input.route.variables.sku != ""
	"SCOPE_items" in input.identity.authorities
}

allow if {
	startswith(http.path, "/shop/reports")
	http.method != "GET"
}

allow if input.route.path[0] in {"guarded", "ignored"}
