package records

import (
	"iter"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// listColumn holds the key of a record's list, which in {"ann": [...], "bob": [...]} is its user.
const listColumn = "list"

// objects yields the objects of a JSON file, and the features of GeoJSON. Nested fields are named "outer.inner".
// It sets system when it comes to the coordinate system.
func objects(lines *table.Lines, system *string) iter.Seq[record] {
	return func(yield func(record) bool) {
		found := false
		err := eachElement(lines, func(e element) bool {
			switch e.list {
			case systemKey:
				*system = e.Raw
				return true
			case "fields", "schema.fields": // in which Esri and pandas describe the columns
				return true
			}
			found = true
			rec := record{line: e.line}
			if e.Get("geometry").Exists() && e.Get("properties").Exists() {
				rec.addFeature(e.Result)
			} else if rec.flatten("", e.Result, 0); e.list != "" && e.list != "features" {
				rec.add(listColumn, e.list)
			}
			rec.fields = append(rec.fields, e.owners...)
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
		case value.IsObject() && depth < maxDepth && (!value.Get("coordinates").Exists() || !value.Get("type").Exists() || value.Get("datetimes").Exists()):
			if name == "_source" || name == "attributes" || strings.HasSuffix(name, "DTO") { // in which Elasticsearch, Esri and Cisco Prime wrap a record
				r.flatten("", value, depth+1)
			} else {
				r.flatten(name+".", value, depth+1)
			}
		case value.Type == gjson.String || value.Type == gjson.Null:
			r.add(strings.TrimSuffix(name, ".octets"), value.Str) // as Cisco Prime wraps a MAC address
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

func (f field) isTime() bool { return naming.Read(f.name).Has(naming.When | naming.Start) }
func (f field) isPlace() bool {
	return naming.Read(f.name).Has(naming.Lat | naming.X | naming.Geometry | naming.Access)
}

// unfold yields the record. If it lacks a time or a place, and has a list of objects with times, as a user has his points,
// it yields each of those.
func (r *record) unfold(yield func(record) bool) bool {
	at := slices.IndexFunc(r.fields, func(f field) bool {
		return strings.HasPrefix(f.value, "[") && gjson.Get(f.value, "0").IsObject()
	})
	if at < 0 {
		return yield(*r)
	}
	shared := slices.Delete(slices.Clone(r.fields), at, at+1)
	timed, placed := slices.ContainsFunc(shared, field.isTime), slices.ContainsFunc(shared, field.isPlace)
	if timed && placed {
		return yield(*r)
	}
	shared = slices.DeleteFunc(shared, func(f field) bool { return f.isTime() || naming.Read(f.name).Has(naming.Length) }) // those of the whole trip
	for i, element := range gjson.Parse(r.fields[at].value).Array() {
		inner := record{line: r.line}
		if inner.flatten("", element, 0); i == 0 && (!slices.ContainsFunc(inner.fields, field.isTime) || timed && !slices.ContainsFunc(inner.fields, field.isPlace)) {
			return yield(*r)
		}
		if inner.fields = append(inner.fields, shared...); !yield(inner) {
			return false
		}
	}
	return true
}
