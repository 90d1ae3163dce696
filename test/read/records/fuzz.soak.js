require('./fuzz').fuzzTables({ json: 2000, parquet: 60 });
