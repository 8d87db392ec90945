import { generateKeyPair, randomBytes, X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { isIP } from 'node:net'
import { join } from 'node:path'
import { createSecureContext } from 'node:tls'
import { promisify } from 'node:util'
import { messageOf, RussetError } from '../codec/errors.ts'
import { decodeTextFile } from '../codec/text-file.ts'
import { writePrivately } from './token.ts'

export interface Credentials {
  cert: string
  key: string
  fingerprint: string
}

interface Wanted {
  certificate?: string | undefined
  key?: string | undefined
  stateDir?: string
  hosts: readonly string[]
}

const DAY = 86_400_000
/** Apple's systems refuse a certificate that lasts over 825 days. */
const LIFETIME = 820 * DAY
const RENEWAL_MARGIN = 90 * DAY

/** The operator's certificate, or else a self-signed one, which is kept so that browsers ask about it only once. */
export async function credentialsFor({ certificate, key, stateDir, hosts }: Wanted): Promise<Credentials> {
  if (certificate !== undefined && key !== undefined) return readCredentials(certificate, key)
  const named = hosts.map((host) => (isIP(host) ? host : host.replace(/:\d+$/, '')))
  const names = [...new Set(['localhost', '127.0.0.1', '::1', ...named])]
  if (stateDir === undefined) return selfSigned(names)
  const certFile = join(stateDir, 'admin-certificate.pem')
  const keyFile = join(stateDir, 'admin-key.pem')
  try {
    const kept = readCredentials(certFile, keyFile)
    if (isStillGood(new X509Certificate(kept.cert), names)) return kept
  } catch {
    // Missing or damaged, and as good as new in a moment.
  }
  const made = await selfSigned(names)
  writePrivately(keyFile, made.key)
  writePrivately(certFile, made.cert)
  return made
}

function readCredentials(certFile: string, keyFile: string): Credentials {
  try {
    return checked(decodeTextFile(readFileSync(certFile)), decodeTextFile(readFileSync(keyFile)))
  } catch (cause) {
    const reason = `expected a PEM certificate that goes with the key in ${keyFile} (${messageOf(cause)})`
    throw new RussetError('bad-certificate', reason, { place: certFile, cause })
  }
}

function checked(cert: string, key: string): Credentials {
  createSecureContext({ cert, key })
  return { cert, key, fingerprint: new X509Certificate(cert).fingerprint256 }
}

function isStillGood(certificate: X509Certificate, names: string[]): boolean {
  const covers = (name: string) => (isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name))
  return Date.parse(certificate.validTo) - Date.now() > RENEWAL_MARGIN && names.every(covers)
}

async function selfSigned(names: string[]): Promise<Credentials> {
  // Natively and off the main thread: node-forge's own would stall every player for seconds.
  const keys = await promisify(generateKeyPair)('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  })
  const { pki, md } = (await import('node-forge')).default
  const certificate = pki.createCertificate()
  const subject = [{ name: 'commonName', value: 'Russet admin' }]
  certificate.publicKey = pki.publicKeyFromPem(keys.publicKey)
  // The first byte keeps it positive.
  certificate.serialNumber = `01${randomBytes(15).toString('hex')}`
  certificate.validity.notBefore = new Date(Date.now() - DAY)
  certificate.validity.notAfter = new Date(Date.now() + LIFETIME)
  certificate.setSubject(subject)
  certificate.setIssuer(subject)
  const altNames = names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name }))
  certificate.setExtensions([
    { name: 'basicConstraints', cA: false },
    { name: 'extKeyUsage', serverAuth: true },
    { name: 'subjectAltName', altNames },
  ])
  certificate.sign(pki.privateKeyFromPem(keys.privateKey), md.sha256.create())
  return checked(pki.certificateToPem(certificate), keys.privateKey)
}
