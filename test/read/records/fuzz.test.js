require('./fuzz').fuzzTables({ json: 100, parquet: 6 });
