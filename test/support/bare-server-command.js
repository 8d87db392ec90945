import { fileURLToPath } from 'node:url'

export const BARE_SERVER = [process.execPath, fileURLToPath(new URL('bare-server.js', import.meta.url))]
