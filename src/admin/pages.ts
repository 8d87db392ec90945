import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { getMimeType } from 'hono/utils/mime'

/**
 * One of the dashboard's files, always whole: Hono's `serveStatic` answers ranges with the wrong bytes. The path is
 * only looked up among the folder's names, so it can mean nothing else to any file system.
 */
export async function pageAt(dir: string, path: string): Promise<Response | undefined> {
  const name = path.slice(1) || 'index.html'
  const names = await readdir(dir).catch((): string[] => [])
  if (!names.includes(name)) return undefined
  const headers = { 'Content-Type': getMimeType(name) ?? 'application/octet-stream' }
  return new Response(await readFile(join(dir, name)), { headers })
}
