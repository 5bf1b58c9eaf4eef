package table_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
)

func Example() {
	const saved = "Survey of May\r\n\r\nUser ID;Valuation;\r\n007;1,5;\r\n=bob;0,25;\r\n"
	const id, rho = 0, 1
	lines, err := table.NewLines("users.csv", strings.NewReader(saved), "")
	if err != nil {
		log.Fatal(err)
	}
	rows, err := table.NewReader(lines, table.Settings{Columns: []table.Column{
		id:  {Name: "id", Synonyms: []string{"user id"}, Required: true},
		rho: {Name: "rho", Synonyms: []string{"valuation"}, Required: true},
	}})
	if err != nil {
		log.Fatal(err)
	}
	out := table.NewWriter(os.Stdout, "id", "rho")
	for rows.Next() {
		x, err := rows.Float(rho)
		if err != nil {
			log.Fatal(err)
		}
		out.Text(rows.Text(id))
		out.Float(x)
		out.EndRow()
	}
	fmt.Println(rows.Err(), out.Flush())
	// Output:
	// id,rho
	// 007,1.5
	// '=bob,0.25
	// <nil> <nil>
}
