const searches = require('./searches.cjs');

searches(require('gensvm-pcp')).then((found) => console.log(JSON.stringify(found)));
