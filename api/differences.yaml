# Where openapi.yaml differs from Datadog's own definition on purpose. `make check-upstream` fails on any
# other difference, and on an entry that no longer applies. A * stands for any text.

- why: EU1 and US5 send the unused relationship with null data.
  differences:
    - "* 200 *.relationships.role.data: nullable is true in ours, false in Datadog's"
    - "* 200 *.relationships.team.data: nullable is true in ours, false in Datadog's"

- why: These are seen in traffic.
  differences:
    - "*(roles).attributes.managed: only in ours"
    - "*(team).attributes.handles: only in ours"
    - "*(team).attributes.is_open_membership: only in ours"

- why: A request without credentials can get 401.
  differences:
    - "* 401: only in ours"

- why: Our requests are stricter. A mapping is of no use without its key, its value, and a role or a team.
  differences:
    - "CreateAuthNMapping request *.data.attributes: required is true in ours, false in Datadog's"
    - "CreateAuthNMapping request *.attribute_key: required is true in ours, false in Datadog's"
    - "CreateAuthNMapping request *.attribute_value: required is true in ours, false in Datadog's"
    - "CreateAuthNMapping request *.data.relationships: required is true in ours, false in Datadog's"
    - "* request *.relationships.role.data: required is true in ours, false in Datadog's"
    - "* request *.relationships.team.data: required is true in ours, false in Datadog's"

- why: The released Go type is int, which holds any page size or number.
  differences:
    - "ListAuthNMappings query page[*]: format is none in ours, int64 in Datadog's"
