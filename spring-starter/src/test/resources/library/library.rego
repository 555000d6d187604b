package library

default allow := false

allow if {
	input.route.template != "/closed"
	not data.barred[input.identity.name]
}

may_lend if {
	input.args.loan.reader.name == input.identity.name
	input.args.loan.days <= data.lending.longest
}

owns if input.result.owner == input.identity.name

is_named if input.args.reader.name == input.identity.name

masks := {"owner": "*"}

# METADATA
# compile:
#   unknowns: [input.books]
include if input.books.owner == input.identity.name
