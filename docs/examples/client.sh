#!/bin/sh
# sh docs/examples/client.sh http://127.0.0.1:8080      (needs curl and jq)
set -eu
server=${1:-http://127.0.0.1:8080}
post() { curl -sS --fail-with-body ${CATENGINE_KEY:+-H "Authorization: Bearer $CATENGINE_KEY"} "$server$1" -d "$2"; }
field() { printf '%s' "$session" | jq -er "$1"; }

session=$(post /v1/sessions '{"instrumentId": "oks", "preset": "brief"}')
while item=$(field .nextItem.id); do
  answer=2 # The patient's choice goes here.
  echo "$item: $answer"
  session=$(post "/v1/sessions/$(field .id)/responses" "{\"itemId\": \"$item\", \"value\": $answer}")
done

LC_ALL=C printf 'theta %.3f, SEM %.3f\n' "$(field .estimate.theta)" "$(field .estimate.sem)"
