package table

import (
	"bytes"
	"path/filepath"
	"strings"
)

// This file names the formats that people take for tables, and says how to make a table of each.

const (
	withGDAL   = ": convert it with GDAL, as in ogr2ogr -f CSV -lco GEOMETRY=AS_WKT out.csv FILE"
	withTshark = ": write a table with tshark -r FILE -T fields -E header=y -e frame.time_epoch -e wlan.sa -e wlan.bssid"
	saveAsCSV  = ": save the sheet as CSV"
)

func withPandas(reader string) string {
	return ": load it in Python with " + reader + ", and save it with to_csv or to_parquet"
}

// foreign lists formats by the bytes at an offset. Where those are shared or weak, the file's ending must fit too.
var foreign = []struct {
	offset        int
	magic, ending string
	what          string
}{
	{0, "PK\x03\x04", ".xlsx", "an Excel workbook (xlsx)" + saveAsCSV},
	{0, "PK\x03\x04", ".ods", "an OpenDocument spreadsheet" + saveAsCSV},
	{0, "PK\x03\x04", ".kmz", "a KMZ archive of KML: convert it with gpsbabel -i kml -f doc.kml -o gpx -F out.gpx, once it is unzipped"},
	{0, "PK\x03\x04", "", "a zip archive or a spreadsheet workbook: unpack it, or save the sheet as CSV"},
	{0, "\xd0\xcf\x11\xe0", "", "a spreadsheet workbook (xls)" + saveAsCSV},
	{0, "\xfd7zXZ\x00", "", "compressed with xz: unpack it, or use gzip"},
	{0, "\x28\xb5\x2f\xfd", "", "compressed with zstd: unpack it, or use gzip"},
	{0, "\x04\x22\x4d\x18", "", "compressed with LZ4: unpack it, or use gzip"},
	{4, "1AY&SY", "", "compressed with bzip2: unpack it, or use gzip"},
	{0, "7z\xbc\xaf\x27\x1c", "", "a 7-Zip archive: unpack it"},
	{0, "Rar!\x1a\x07", "", "a RAR archive: unpack it"},
	{257, "ustar\x00", "", "a tar archive: unpack it with tar xf FILE"},
	{257, "ustar  \x00", "", "a tar archive: unpack it with tar xf FILE"},
	{68, "GPKG\x00", "", "a GeoPackage" + withGDAL},
	{0, "SQLite format 3\x00", ".gpkg", "a GeoPackage" + withGDAL},
	{0, "SQLite format 3\x00", "", "an SQLite database: export a table with sqlite3 -header -csv FILE 'SELECT * FROM name' > out.csv"},
	{8, "DUCK", ".duckdb", `a DuckDB database: export a table with duckdb FILE -c "COPY name TO 'out.parquet'"`},
	{4, "Standard Jet DB", "", "an Access database: export a table as CSV"},
	{4, "Standard ACE DB", "", "an Access database: export a table as CSV"},
	{0, "PGDMP\x01", "", `a PostgreSQL dump: restore it, and export a table with \copy name TO 'out.csv' CSV HEADER`},
	{0, "\x00\x00\x27\x0a", "", "a shapefile" + withGDAL},
	{0, "\x03", ".dbf", "the dBase table of a shapefile, whose .shp holds the positions" + withGDAL},
	{0, "fgb\x03", "", "FlatGeobuf" + withGDAL},
	{8, ".FIT", "", "a Garmin FIT file: convert it with gpsbabel -i garmin_fit -f FILE -o gpx -F out.gpx"},
	{0, "\xd4\xc3\xb2\xa1", "", "a packet capture (pcap)" + withTshark},
	{0, "\xa1\xb2\xc3\xd4", "", "a packet capture (pcap)" + withTshark},
	{0, "\x4d\x3c\xb2\xa1", "", "a packet capture (pcap)" + withTshark},
	{0, "\xa1\xb2\x3c\x4d", "", "a packet capture (pcap)" + withTshark},
	{0, "\x0a\x0d\x0d\x0a", ".pcapng", "a packet capture (pcapng)" + withTshark},
	{8, "\x4d\x3c\x2b\x1a", "", "a packet capture (pcapng)" + withTshark},
	{0, "\x89HDF\r\n", "", "HDF5" + withPandas("pandas.read_hdf or h5py")},
	{0, "CDF\x01", "", "NetCDF" + withPandas("xarray.open_dataset")},
	{0, "CDF\x02", "", "NetCDF" + withPandas("xarray.open_dataset")},
	{0, "\x93NUMPY", "", "a NumPy array" + withPandas("numpy.load into a DataFrame")},
	{0, "\x80\x04\x95", "", "a Python pickle" + withPandas("pandas.read_pickle")},
	{0, "\x80\x05\x95", "", "a Python pickle" + withPandas("pandas.read_pickle")},
	{0, "\x80", ".pkl", "a Python pickle" + withPandas("pandas.read_pickle")},
	{0, "<stata_dta>", "", "a Stata file" + withPandas("pandas.read_stata")},
	{0, "$FL2@(#)", "", "an SPSS file" + withPandas("pandas.read_spss")},
	{0, "Obj\x01", "", "Avro" + withPandas("polars.read_avro and to_pandas")},
	{0, "ORC", ".orc", "ORC" + withPandas("pandas.read_orc")},
	{0, "MATLAB 5.0 MAT", "", "a MATLAB file: save its table with writetable"},
	{0, "MATLAB 7.3 MAT", "", "a MATLAB file: save its table with writetable"},
	{0, "X\n\x00\x00\x00", "", "an R object (rds): save it in R with write.csv(readRDS(FILE), \"out.csv\")"},
	{0, "RDX2\nX\n", "", "an R workspace: load it in R, and save the table with write.csv"},
	{0, "RDX3\nX\n", "", "an R workspace: load it in R, and save the table with write.csv"},
	{0, "version https://git-lfs", "", "a Git LFS pointer, and not the data: fetch that with git lfs pull"},
}

// foreignAdvice says what a file is and how to convert it, or returns "" if its first bytes may be text.
func foreignAdvice(name string, head []byte) string {
	for _, f := range foreign {
		if len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) && (f.ending == "" || strings.EqualFold(filepath.Ext(name), f.ending)) {
			return "this is " + f.what
		}
	}
	return ""
}
