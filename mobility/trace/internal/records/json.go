package records

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// ListColumn holds the key of a record's list, which in {"ann": [...], "bob": [...]} is its user.
const ListColumn = "list"

// objects yields the objects of a JSON file, and the features of GeoJSON. Nested fields are named "outer.inner".
func objects(lines *table.Lines) iter.Seq[record] {
	return func(yield func(record) bool) {
		found := false
		err := eachElement(lines, func(list string, element gjson.Result, line int) bool {
			found = true
			rec := record{line: line}
			if element.Get("geometry").Exists() && element.Get("properties").Exists() {
				rec.addFeature(element)
				return yield(rec)
			}
			if rec.flatten("", element, 0); list != "" {
				rec.add(ListColumn, list)
			}
			return rec.unfold(yield)
		})
		if err == nil && !found {
			err = table.Errorf(lines.Name(), 0, `this JSON holds no list of objects; from pandas, save it with to_json(orient="records", date_format="iso")`)
		}
		if err != nil {
			yield(record{err: err})
		}
	}
}

// flatten adds the members of an object. Lists and geometries stay JSON.
func (r *record) flatten(prefix string, object gjson.Result, depth int) {
	for key, value := range object.ForEach {
		switch name := prefix + key.Str; {
		case value.IsObject() && depth < maxDepth && (!value.Get("coordinates").Exists() || !value.Get("type").Exists()):
			r.flatten(name+".", value, depth+1)
		case value.Type == gjson.String || value.Type == gjson.Null:
			r.add(name, value.Str)
		default:
			r.add(name, value.Raw) // so a long id keeps every digit
		}
	}
}

// addFeature adds a GeoJSON feature's properties, and its geometry.
func (r *record) addFeature(feature gjson.Result) {
	geometry := feature.Get("geometry")
	if r.add("geometry", geometry.Raw); feature.Get("properties").IsObject() {
		r.flatten("", feature.Get("properties"), 0)
	}
	if id := feature.Get("id"); id.Exists() {
		r.add("id", id.String())
	}
	// Trips for kepler.gl give the time as a fourth coordinate.
	if kind := geometry.Get("type").Str; kind == "LineString" && geometry.Get("coordinates.0.3").Exists() {
		r.add("times", geometry.Get("coordinates.#.3").Raw)
	}
}

func hasTime(fields []field) bool {
	return slices.ContainsFunc(fields, func(f field) bool {
		return naming.Read(f.name).Has(naming.When | naming.Start)
	})
}

// unfold yields the record. If it has no time but a list of objects that have, as a user has his points, it yields each of those.
func (r *record) unfold(yield func(record) bool) bool {
	at := slices.IndexFunc(r.fields, func(f field) bool {
		return strings.HasPrefix(f.value, "[") && gjson.Get(f.value, "0").IsObject()
	})
	if at < 0 || hasTime(r.fields) {
		return yield(*r)
	}
	shared := slices.Delete(slices.Clone(r.fields), at, at+1)
	for i, element := range gjson.Parse(r.fields[at].value).Array() {
		inner := record{line: r.line, fields: slices.Clone(shared)}
		if inner.flatten("", element, 0); i == 0 && !hasTime(inner.fields) {
			return yield(*r)
		}
		if !yield(inner) {
			return false
		}
	}
	return true
}
