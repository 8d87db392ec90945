import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

export const SKIN = [{ name: 'textures', value: 'c2tpbg==', signature: 'c2lnbmVk' }]

/** A loopback stand-in for Mojang's session server. It vouches only for a join made with the account's token. */
export async function startSessionServer() {
  const accounts = []
  const sessions = {
    url: '',
    port: 0,
    /** The query of every hasJoined request. */
    checks: [],
    /** The path and query of every other request. */
    others: [],
    /** What is served as JSON, by path. */
    documents: {},
    /** Set to a function of the HTTP response to answer hasJoined in another way. */
    answer: undefined,
    /** `address` is the one from which the player signs in. */
    addAccount(name, address = '127.0.0.1') {
      const account = { name, address, uuid: randomUUID(), accessToken: randomUUID(), joined: undefined }
      accounts.push(account)
      return account
    },
  }

  async function join(request, response) {
    const { accessToken, selectedProfile, serverId } = await json(request)
    const account = accounts.find((it) => it.accessToken === accessToken && idOf(it) === selectedProfile)
    if (account) account.joined = serverId
    response.writeHead(account ? 204 : 403).end()
  }

  function hasJoined({ username, serverId, ip }, response) {
    const account = accounts.find((it) => it.name.toLowerCase() === username.toLowerCase())
    if (!account?.joined || account.joined !== serverId) return response.writeHead(204).end()
    if (ip !== undefined && ip !== account.address) return response.writeHead(204).end()
    return response.end(JSON.stringify({ id: idOf(account), name: account.name, properties: SKIN }))
  }

  function other(path, response) {
    sessions.others.push(path)
    const document = sessions.documents[path]
    response.writeHead(document ? 200 : 404).end(JSON.stringify(document))
  }

  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, sessions.url)
    if (pathname === '/session/minecraft/join') return join(request, response)
    if (pathname !== '/session/minecraft/hasJoined') return other(request.url, response)
    const query = Object.fromEntries(searchParams)
    sessions.checks.push(query)
    return sessions.answer ? sessions.answer(response) : hasJoined(query, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  sessions.port = server.address().port
  sessions.url = `http://127.0.0.1:${sessions.port}`
  return sessions
}

/** Options that make a minecraft-protocol client or a mineflayer bot log in with an account. */
export function signedIn(sessions, account, profileKeys = undefined) {
  return {
    username: account.name,
    sessionServer: sessions.url,
    auth(client, options) {
      client.username = options.username
      client.session = { selectedProfile: { id: idOf(account), name: account.name } }
      client.profileKeys = profileKeys
      Object.assign(options, { haveCredentials: true, accessToken: account.accessToken })
      options.connect(client)
    },
  }
}

function idOf(account) {
  return account.uuid.replaceAll('-', '')
}
