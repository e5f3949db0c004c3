export const CAPACITY = 'reddy-wyllie-capacity';
export const RESPONSE = 'reddy-wyllie-response';
export const CHOICES = 'reddy-wyllie-choices';
export const BUS = 'reddy-wyllie-bus';
export const BUS_CHOICES = 'reddy-wyllie-bus-choices';
export const FIRST_DISK = 'reddy-wyllie-first-disk';
