// The package's install script. A checkout is built by `npm run build` instead.
