package shop

default allow := false

allow if "admin" in input.user.roles

allow if {
	input.method == "GET"
	startswith(input.path, "/orders/")
	some order in input.user.orders
	order == trim_prefix(input.path, "/orders/")
}
