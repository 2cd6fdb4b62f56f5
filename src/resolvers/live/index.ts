import { IssuedForecastResolver } from './IssuedForecastResolver.js';
import { LiveRiskResolver, PatientPinsResolver } from './LiveRiskResolver.js';
import { PerformanceResolver, PinResolver } from './PinResolver.js';
import { SubscriptionResolver } from './SubscriptionResolver.js';

export const liveResolvers = [
  PinResolver,
  PerformanceResolver,
  IssuedForecastResolver,
  LiveRiskResolver,
  PatientPinsResolver,
  SubscriptionResolver,
] as const;
