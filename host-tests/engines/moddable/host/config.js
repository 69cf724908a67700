// mcconfig makes mc/config from the manifests on every platform but the command line.
export default { purslane: {} };
