export { remoteBackend } from "./backend.js";
export { type HostOptions, LOCAL_HOST, type RemoteOptions, remoteOptionsOf } from "./options.js";
export { HostServer } from "./host/server.js";
