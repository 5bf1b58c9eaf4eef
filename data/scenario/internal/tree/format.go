package tree

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Format writes values such as Fields.Read holds as a YAML document, with a line for each
// key and for each mapping in a list. Keys come in the given order, and others after them, sorted.
func Format(document map[string]any, order []string) string {
	var out strings.Builder
	for _, key := range sortedKeys(document, order) {
		entries, isList := document[key].([]any)
		if !isList {
			fmt.Fprintf(&out, "%s: %s\n", key, flow(document[key], order))
			continue
		}
		fmt.Fprintf(&out, "%s:\n", key)
		for _, entry := range entries {
			fmt.Fprintf(&out, "  - %s\n", flow(entry, order))
		}
	}
	return out.String()
}

func sortedKeys(m map[string]any, order []string) []string {
	keys := slices.Sorted(maps.Keys(m))
	rank := func(key string) uint { return uint(slices.Index(order, key)) } // last if it is absent
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	return keys
}

func flow(value any, order []string) string {
	var items []string
	switch v := value.(type) {
	case map[string]any:
		for _, key := range sortedKeys(v, order) {
			items = append(items, quote(key)+": "+flow(v[key], order))
		}
		return "{" + strings.Join(items, ", ") + "}"
	case []float64:
		for _, x := range v {
			items = append(items, flow(x, order))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case []string:
		for _, text := range v {
			items = append(items, quote(text))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case string:
		return quote(v)
	case float64:
		text := strconv.FormatFloat(v, 'g', -1, 64)
		if !strings.Contains(text, ".") {
			text = strings.Replace(text, "e", ".0e", 1) // YAML 1.1 takes 1e-07 for text
		}
		return text
	}
	return fmt.Sprint(value)
}

// quote puts text in quotes unless every YAML reader takes it for text without them.
func quote(text string) string {
	special := []string{"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
	plain := text != "" && !slices.Contains(special, strings.ToLower(text))
	for i, c := range text {
		letter := c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
		plain = plain && (letter || i > 0 && strings.ContainsRune("0123456789_.-", c))
	}
	if plain {
		return text
	}
	return strconv.Quote(text) // Go's escapes are among YAML's
}
