import type { AuditTrail } from '../access/AuditTrail.js';
import type { PatientRow, Scope } from '../store/patients.js';
import type { Store } from '../store/Store.js';
import { Loaders } from './Loaders.js';

/** Whatever is asked for by id or code is reached through its patient, so that is where it is noted. */
export class AuditedLoaders extends Loaders {
  constructor(
    store: Store,
    scope: Scope,
    private readonly trail: AuditTrail,
  ) {
    super(store, scope);
  }

  override async patient(by: 'id' | 'code', key: string): Promise<PatientRow | null> {
    const patient = await super.patient(by, key);
    if (patient) this.trail.note([patient]);
    return patient;
  }
}
