import { ProdromeError } from '../core/errors.js';
import type { Store } from '../store/Store.js';
import { ApiKeys, KEY_PREFIX } from './ApiKeys.js';
import { RateLimiter } from './RateLimiter.js';
import { tokenVerifier, type TokenVerifier } from './tokenVerifier.js';
import { LOCAL_USER, type Viewer } from './Viewer.js';

/** Tells a server who is asking. Once it has asked for credentials it always does, whatever becomes of the keys. */
export class Gate {
  private readonly rates: RateLimiter;
  private readonly keys: ApiKeys;
  private isLocked: boolean;

  private constructor(
    store: Store,
    private readonly verifyToken: TokenVerifier | null,
  ) {
    this.rates = new RateLimiter(store);
    this.keys = new ApiKeys(store);
    this.isLocked = verifyToken !== null;
  }

  static async open(store: Store): Promise<Gate> {
    return new Gate(store, await tokenVerifier(store.settings));
  }

  async needsCredentials(): Promise<boolean> {
    if (!this.isLocked && (await this.keys.exist())) this.isLocked = true;
    return this.isLocked;
  }

  /** `authorization` is the value of the header of that name. */
  async identify(authorization: string | undefined): Promise<Viewer> {
    if (!(await this.needsCredentials())) return LOCAL_USER;
    const token = /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];
    if (!token)
      throw new ProdromeError('UNAUTHENTICATED', 'Sign in: send an API key or a token as "Authorization: Bearer ...".');
    return this.verifyToken && !token.startsWith(KEY_PREFIX) ? this.verifyToken(token) : this.keys.verify(token);
  }

  /** Identifies the caller of one request, and counts it against their rate. */
  async enter(authorization: string | undefined): Promise<Viewer> {
    const viewer = await this.identify(authorization);
    if (viewer !== LOCAL_USER) await this.rates.take(viewer.id);
    return viewer;
  }
}
